import type { BuiltinSymbol } from "@pase/kernel";
import {
  type Bits,
  cFunction,
  constVoidPointer,
  cVoid,
  functionPointer,
  type GuestCode,
  int,
  opaquePointer,
  rawRoutine,
  size_t,
  voidPointer,
  wordsOf,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import * as routines from "./routines.generated.ts";

const code =
  (compiled: GuestCode) =>
  (bits: Bits): BuiltinSymbol => ({ kind: "code", words: wordsOf(compiled, bits) });

const pair = { a: constVoidPointer, b: constVoidPointer };
export const comparison = functionPointer(pair, int);

const sorted = { base: voidPointer, count: size_t, size: size_t };
const withContext = {
  ...sorted,
  compare: functionPointer({ ...pair, context: opaquePointer }, int),
  context: opaquePointer,
};
const sortRoutine = functionPointer({ ...withContext, scratch: voidPointer }, cVoid);

/** Larger elements are sorted through pointers, and then moved once each. */
export const LARGEST_MOVED = 32;

export const __merge_sort = rawRoutine(code(routines.mergeSort), { header: null });

export const qsort_r = cFunction(
  withContext,
  cVoid,
  function* (thread, { base, count, size, compare, context }) {
    const { image, memory } = thread;
    const length = count * size;
    if (count < 2 || length === 0) return;
    memory.check(base, length, true);
    const scratch = heapOf(image).allocate(size <= LARGEST_MOVED ? length : 2 * count * memory.pointerSize + size);
    yield* sortRoutine.call(
      thread,
      image.symbolAddress("__merge_sort"),
      { base, count, size, compare, context, scratch },
      { restartInChild: true },
    );
    heapOf(image).free(scratch);
  },
  { note: "It takes its arguments in POSIX's order. AIX 7 does not have it." },
);

export const qsort = cFunction(
  { ...sorted, compare: comparison },
  cVoid,
  (thread, { base, count, size, compare }) => qsort_r.body(thread, { base, count, size, compare, context: 0n }),
  { note: "The sort is stable, which AIX's is not. It needs up to 32 bytes of free heap for each element." },
);

const searched = { key: constVoidPointer, ...sorted, base: constVoidPointer, compare: comparison };
const searchRoutine = functionPointer(searched, voidPointer);

export const __binary_search = rawRoutine(code(routines.bsearch), { header: null });

/** The shortcut never falls back, so the body runs only under an interceptor. */
export const bsearch = cFunction(
  searched,
  voidPointer,
  (thread, args) =>
    searchRoutine.call(thread, thread.image.symbolAddress("__binary_search"), args, { restartInChild: true }),
  { shortcut: { code: routines.bsearch } },
);
