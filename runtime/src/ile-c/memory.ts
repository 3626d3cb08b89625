import type { Call } from "../calls/call.ts";
import { procedure } from "../calls/declarations.ts";
import { result, value } from "../calls/parameters.ts";
import type { Task } from "../calls/tasks.ts";
import { CeeFailure } from "../cee/failure.ts";
import { freeBlock, heapOf, resizeBlock } from "../cee/storage/heap.ts";
import { int4, openPointer, pointer, procedurePointer } from "../data/types.ts";
import { machineException } from "../messages/escape.ts";
import { isUntagged, type Pointer, type SpacePointer, usePointer } from "../storage/pointers.ts";
import { failWith } from "./errno.ts";
import { address, routine, size } from "./routine.ts";

/** C's heap is the group's default heap, which CEEGTST uses too. C reports its failures in its own way. */
function onHeap(call: Call, block: Pointer | null, work: () => SpacePointer | null): SpacePointer | null {
  if (isUntagged(block)) usePointer(block, "space");
  try {
    return work();
  } catch (error) {
    if (!(error instanceof CeeFailure)) throw error;
    if (error.id === "CEE0810") throw machineException("MCH6902");
    return failWith(call, "ENOMEM", null);
  }
}

const allocate = (call: Call, bytes: number): SpacePointer | null =>
  bytes === 0 ? null : onHeap(call, null, () => heapOf(call.group).allocate(bytes));

function resize(call: Call, block: Pointer | null, bytes: number): SpacePointer | null {
  if (!block) return allocate(call, bytes);
  return onHeap(call, block, () => {
    if (bytes > 0) return resizeBlock(block, bytes);
    freeBlock(block);
    return null;
  });
}

const block = value(openPointer);
const HEAP = {
  malloc: routine({ size }, pointer, ({ size }, call) => allocate(call, size)),
  calloc: routine({ count: size, size }, pointer, ({ count, size }, call) => allocate(call, count * size)),
  realloc: routine({ block, size }, pointer, ({ block, size }, call) => resize(call, block, size)),
  free: procedure({ block }, ({ block }, call) => void resize(call, block, 0)),
};

const TABLE = { base: address, count: size, size, compare: value(procedurePointer) };
const COMPARISON = { a: address, b: address, result: result(int4) };

function* compareAt(call: Call, compare: Pointer | null, a: SpacePointer, b: SpacePointer): Task<number> {
  return (yield* call.invoke(usePointer(compare, "procedure"), { a, b }, COMPARISON)).result;
}

/** The first index whose element is not before `key`. */
function* lowerBound(
  call: Call,
  compare: Pointer | null,
  key: SpacePointer,
  count: number,
  element: (index: number) => SpacePointer,
): Task<number> {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if ((yield* compareAt(call, compare, key, element(middle))) > 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

export const MEMORY_ROUTINES = {
  ...HEAP,
  ...Object.fromEntries(
    Object.entries(HEAP).map(([name, each]) => [
      `_C_TS_${name}`,
      { ...each, partial: "It uses the default heap, which has no teraspace addresses." },
    ]),
  ),
  strdup: routine({ text: address }, pointer, ({ text }, call) => {
    const bytes = text.readString();
    const copy = allocate(call, bytes.length + 1);
    copy?.write(bytes);
    return copy;
  }),
  bsearch: procedure(
    { key: address, ...TABLE, result: result(pointer) },
    function* ({ key, base, count, size, compare }, call) {
      const index = yield* lowerBound(call, compare, key, count, (each) => base.plus(each * size));
      const found = base.plus(index * size);
      return { result: index < count && (yield* compareAt(call, compare, key, found)) === 0 ? found : null };
    },
  ),
  qsort: procedure(TABLE, function* ({ base, count, size, compare }, call) {
    if (size === 0) return;
    base.space.check(base.offset, count * size, true);
    const copy = call.job.system.allocate(count * size);
    base.copyWithTags(copy, count * size);
    const sorted: SpacePointer[] = [];
    for (let index = 0; index < count; index++) {
      const element = copy.plus(index * size);
      sorted.splice(yield* lowerBound(call, compare, element, index, (each) => sorted[each]), 0, element);
    }
    for (const [index, element] of sorted.entries()) element.copyWithTags(base.plus(index * size), size);
  }),
};
