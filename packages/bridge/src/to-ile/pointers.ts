/** Tagged pointers and teraspace addresses, for PASE programs. */
import type { Address } from "@pase/emulator";
import { constVoidPointer, cVoid, pointerSpelled, pointerTo, size_t, uint, voidPointer } from "@pase/libc";
import { isUntagged, SpacePointer, usePointer } from "@pase/runtime";
import type { PaseEntry } from "../jobs/entries.ts";
import { Teraspace } from "../storage/teraspace.ts";
import { bridgeFunction } from "./declare.ts";
import { ADDRESS_OFFSET, constIlePointer, ilePointer, ts64_t } from "./types.ts";

const spacePointerAt = ({ teraspace }: PaseEntry, address: Address): SpacePointer =>
  usePointer(teraspace.readPointer(address), "space");

export const _SETSPP = bridgeFunction({ target: ilePointer, memory: constVoidPointer }, cVoid, ({ teraspace }, args) =>
  teraspace.writePointer(args.target, teraspace.at(args.memory)),
);

export const _SETSPP_TS64 = bridgeFunction({ target: ilePointer, address: ts64_t }, cVoid, ({ teraspace }, args) =>
  teraspace.writePointer(args.target, teraspace.atValue(args.address)),
);

const setEach = (pointerFor: (entry: PaseEntry, field: Address) => SpacePointer | null) =>
  bridgeFunction({ targets: pointerSpelled("ILEpointer *const *") }, cVoid, (entry, { targets }) => {
    const { memory } = entry.thread;
    for (let at = targets; memory.pointer(at) !== 0; at += memory.pointerSize) {
      entry.teraspace.writePointer(memory.pointer(at), pointerFor(entry, memory.pointer(at) + ADDRESS_OFFSET));
    }
  });

export const _SETSPPM = setEach(({ teraspace }, field) => teraspace.storedAt(field));
export const _SETSPP_TS64M = setEach(({ teraspace, thread }, field) => teraspace.atValue(thread.memory.u64(field)));

export const _CVTSPP = bridgeFunction({ source: constIlePointer }, voidPointer, ({ teraspace }, { source }) => {
  const pointer = teraspace.readPointer(source);
  const { space, offset } = pointer ? usePointer(pointer, "space") : { space: undefined, offset: 0 };
  return space === teraspace ? offset : 0;
});

export const _CVTTS64 = bridgeFunction(
  { address: ts64_t },
  voidPointer,
  ({ teraspace }, { address }) => teraspace.atValue(address)?.offset ?? 0,
);

export const _GETTS64 = bridgeFunction(
  { memory: constVoidPointer },
  ts64_t,
  ({ teraspace }, { memory }) => teraspace.at(memory)?.address ?? 0n,
  { note: "A teraspace address is the same number as the PASE address." },
);

export const _GETTS64_SPP = bridgeFunction({ source: constIlePointer }, ts64_t, ({ teraspace }, { source }) => {
  const pointer = teraspace.readPointer(source);
  const isTeraspace = pointer instanceof SpacePointer && !isUntagged(pointer) && pointer.space instanceof Teraspace;
  return isTeraspace ? pointer.address : 0n;
});

export const _GETTS64M = bridgeFunction({ list: pointerTo(ts64_t), count: uint }, cVoid, (entry, { list, count }) => {
  const { teraspace, thread } = entry;
  const size = ts64_t.size(thread.bits);
  teraspace.check(list, count * size, true);
  for (let at = list; at < list + count * size; at += size)
    thread.memory.setU64(at, teraspace.storedAt(at)?.address ?? 0n);
});

export const _MEMCPY_WT = bridgeFunction(
  { target: voidPointer, source: constVoidPointer, length: size_t },
  voidPointer,
  ({ teraspace }, { target, source, length }) => {
    new SpacePointer(teraspace, source).copyWithTags(new SpacePointer(teraspace, target), length);
    return target;
  },
);

const COPY = { target: constIlePointer, source: constIlePointer, length: size_t };

export const _MEMCPY_WT2 = bridgeFunction(COPY, cVoid, (entry, { target, source, length }) =>
  spacePointerAt(entry, source).copyWithTags(spacePointerAt(entry, target), length),
);

export const _STRLEN_SPP = bridgeFunction({ string: constIlePointer }, size_t, (entry, { string }) => {
  const { space, offset } = spacePointerAt(entry, string);
  return space.indexOf(offset, 0, Number.MAX_SAFE_INTEGER);
});

export const _STRNCPY_SPP = bridgeFunction(COPY, cVoid, (entry, { target, source, length }) => {
  const to = spacePointerAt(entry, target);
  const text = spacePointerAt(entry, source).readString(length);
  to.plus(text.length).fill(0, length - text.length);
  to.write(text);
});
