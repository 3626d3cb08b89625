import { ErrnoError } from "@pase/kernel";
import {
  cFunction,
  cVoid,
  type GuestCode,
  int,
  orErrorNumber,
  pointerTo,
  type Shortcut,
  setsErrno,
  size_t,
  voidPointer,
} from "../declare/index.ts";
import { heapOf } from "./heap.ts";
import * as shortcuts from "./shortcuts.generated.ts";

const PAGE = 4096;
const block = setsErrno(voidPointer);

const onHeap = (code: GuestCode): Shortcut => ({ code, state: (image) => heapOf(image).storage });

export const malloc = cFunction({ size: size_t }, block, ({ image }, { size }) => heapOf(image).allocate(size), {
  shortcut: onHeap(shortcuts.malloc),
  note: "A size of 0 gives a block, as with AIX's `_LINUX_SOURCE_COMPAT`; otherwise AIX gives NULL.",
});

export const calloc = cFunction(
  { count: size_t, size: size_t },
  block,
  ({ image }, { count, size }) => heapOf(image).allocateZeroed(count * size),
  { shortcut: onHeap(shortcuts.calloc) },
);

export const realloc = cFunction(
  { old: voidPointer, size: size_t },
  block,
  ({ image }, { old, size }) => {
    if (size > 0 || old === 0) return heapOf(image).resize(old, size);
    heapOf(image).free(old);
    return 0;
  },
  { shortcut: onHeap(shortcuts.realloc) },
);

export const free = cFunction({ block: voidPointer }, cVoid, ({ image }, { block }) => heapOf(image).free(block), {
  shortcut: onHeap(shortcuts.free),
  note: "A double or wild free ends the program with SIGABRT and a backtrace.",
});

const isPowerOfTwo = (value: number): boolean => value > 0 && 2 ** Math.round(Math.log2(value)) === value;

export const aligned_alloc = cFunction({ alignment: size_t, size: size_t }, block, ({ image }, { alignment, size }) => {
  if (!isPowerOfTwo(alignment)) throw new ErrnoError("EINVAL");
  return heapOf(image).allocateAligned(size, alignment);
});

export const posix_memalign = cFunction(
  { result: pointerTo(voidPointer), alignment: size_t, size: size_t },
  orErrorNumber(int),
  ({ image, memory }, { result, alignment, size }) => {
    if (!isPowerOfTwo(alignment) || alignment < memory.pointerSize) throw new ErrnoError("EINVAL");
    memory.setPointer(result, heapOf(image).allocateAligned(size, alignment));
    return 0;
  },
);

export const valloc = cFunction({ size: size_t }, block, ({ image }, { size }) =>
  heapOf(image).allocateAligned(size, PAGE),
);

export const memalign = aligned_alloc;

// Every block is aligned for vectors.
export const vec_malloc = malloc;
export const vec_calloc = calloc;
export const vec_realloc = realloc;
export const vec_free = free;

// The names that AIX's headers substitute under _LINUX_SOURCE_COMPAT.
export const __linux_malloc = malloc;
export const __linux_calloc = calloc;
export const __linux_realloc = realloc;
export const __linux_valloc = valloc;
export const __linux_vec_malloc = malloc;
export const __linux_vec_calloc = calloc;
