import type { Address } from "@pase/emulator";
import { ErrnoError } from "@pase/kernel";
import {
  cFunction,
  charPointer,
  constVoidPointer,
  cStatic,
  cStruct,
  cTypedef,
  cVoid,
  enumeration,
  int,
  opaquePointer,
  pointerSpelled,
  pointerTo,
  readString,
  setsErrno,
  settled,
  size_t,
  voidPointer,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { comparison } from "./sorting.ts";

const entry = cStruct("struct entry", { key: charPointer, data: opaquePointer });
export const ENTRY = cTypedef("ENTRY", entry);

const ACTIONS = ["FIND", "ENTER"];
export const ACTION = enumeration("ACTION", ACTIONS);

const hashTable = cStatic(cStruct("struct hash_table", { entries: voidPointer, capacity: size_t }));
const FEWEST_ENTRIES = 8;

export const hcreate = cFunction({ count: size_t }, setsErrno(int, 0), ({ image, memory }, { count }) => {
  if (hashTable.get(image).entries !== 0) return 0;
  const capacity = Math.max(2 * count, FEWEST_ENTRIES);
  hashTable.set(image, { entries: heapOf(image).allocateZeroed(capacity * entry.size(memory.bits)), capacity });
  return 1;
});

export const hdestroy = cFunction({}, cVoid, ({ image }) => {
  heapOf(image).free(hashTable.get(image).entries);
  hashTable.set(image, {});
});

/** FNV-1a. */
function hash(text: string): number {
  let value = 0x811c_9dc5;
  for (let index = 0; index < text.length; index++) value = Math.imul(value ^ text.charCodeAt(index), 0x0100_0193);
  return value >>> 0;
}

export const hsearch = cFunction(
  { item: ENTRY, action: ACTION },
  setsErrno(pointerTo(ENTRY)),
  ({ image, memory }, { item, action }) => {
    const { entries, capacity } = hashTable.get(image);
    const wanted = readString(memory, item.key);
    const enters = ACTIONS[action] === "ENTER";
    for (let probe = 0, start = hash(wanted); probe < capacity; probe++) {
      const slot = entries + ((start + probe) % capacity) * entry.size(memory.bits);
      const key = memory.pointer(slot);
      if (key === 0 && !enters) break;
      if (key === 0) entry.store(memory, slot, item);
      if (key === 0 || readString(memory, key) === wanted) return slot;
    }
    throw new ErrnoError(enters ? "ENOMEM" : "ESRCH");
  },
);

const list = {
  key: constVoidPointer,
  base: constVoidPointer,
  count: pointerTo(size_t),
  size: size_t,
  compare: comparison,
};

export const lfind = cFunction(list, voidPointer, function* (thread, { key, base, count, size, compare }) {
  for (let index = 0; index < thread.memory.size(count); index++) {
    const element = base + index * size;
    if ((yield* comparison.call(thread, compare, { a: key, b: element })) === 0) return element;
  }
  return 0;
});

export const lsearch = cFunction({ ...list, base: voidPointer }, voidPointer, function* (thread, args) {
  const { memory } = thread;
  const found: Address = yield* settled(lfind.body(thread, args));
  if (found !== 0) return found;
  const length = memory.size(args.count);
  memory.copy(args.base + length * args.size, args.key, args.size);
  memory.setSize(args.count, length + 1);
  return args.base + length * args.size;
});

export const qelem = cStruct("struct qelem", {
  q_forw: pointerSpelled("struct qelem *"),
  q_back: pointerSpelled("struct qelem *"),
});

export const insque = cFunction(
  { element: voidPointer, previous: voidPointer },
  cVoid,
  ({ memory }, { element, previous }) => {
    const next = previous && qelem.load(memory, previous).q_forw;
    qelem.store(memory, element, { q_forw: next, q_back: previous });
    if (previous !== 0) qelem.update(memory, previous, { q_forw: element });
    if (next !== 0) qelem.update(memory, next, { q_back: element });
  },
);

export const remque = cFunction({ element: voidPointer }, cVoid, ({ memory }, { element }) => {
  const { q_forw, q_back } = qelem.load(memory, element);
  if (q_forw !== 0) qelem.update(memory, q_forw, { q_back });
  if (q_back !== 0) qelem.update(memory, q_back, { q_forw });
});
