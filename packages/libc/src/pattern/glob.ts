import type { Address } from "@pase/emulator";
import { type ByteString, type ErrnoError, type GuestThread, isErrno, type Task } from "@pase/kernel";
import {
  cConstants,
  cFunction,
  charPointer,
  constCharPointer,
  cString,
  cStruct,
  cVoid,
  flagsOf,
  functionPointer,
  int,
  oneOf,
  pointerTo,
  size_t,
  voidPointer,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { localeOf } from "../locale/current.ts";
import { sortKey } from "../locale/sorting.ts";
import { expandPathnames } from "./pathnames.ts";

export const flagNames = cConstants({
  GLOB_APPEND: 1,
  GLOB_DOOFFS: 2,
  GLOB_ERR: 4,
  GLOB_MARK: 8,
  GLOB_NOCHECK: 0x10,
  GLOB_NOSORT: 0x20,
  GLOB_NOESCAPE: 0x80,
});
export const resultNames = cConstants({
  GLOB_ABORTED: 0x1000,
  GLOB_NOSPACE: 0x2000,
  GLOB_NOMATCH: 0x4000,
  GLOB_NOSYS: 0x8000,
});

export const glob_t = cStruct("glob_t", {
  gl_pathc: size_t,
  gl_pathv: pointerTo(charPointer),
  gl_offs: size_t,
  __padr: voidPointer,
  __ptx: voidPointer,
});

const errorHandler = functionPointer({ path: constCharPointer, errno: int }, int);

function appendPaths({ image, memory }: GuestThread, result: Address, paths: ByteString[]): void {
  const [heap, { gl_pathc, gl_pathv, gl_offs }, { pointerSize }] = [heapOf(image), glob_t.load(memory, result), memory];
  const size = (gl_offs + gl_pathc + paths.length + 1) * pointerSize;
  const list = heap.allocate(size);
  memory.fill(list, 0, size);
  if (gl_pathv !== 0) {
    memory.copy(list, gl_pathv, (gl_offs + gl_pathc) * pointerSize);
    heap.free(gl_pathv);
  }
  glob_t.update(memory, result, { gl_pathv: list });
  for (const [index, path] of paths.entries()) {
    memory.setPointer(list + (gl_offs + gl_pathc + index) * pointerSize, heap.allocateString(path));
    glob_t.update(memory, result, { gl_pathc: gl_pathc + index + 1 });
  }
}

export const glob = cFunction(
  { pattern: cString, flags: flagsOf(int, flagNames), onError: errorHandler, result: pointerTo(glob_t) },
  oneOf(int, resultNames),
  function* (thread, { pattern, flags, onError, result }) {
    const [{ memory, image }, { files }, locale] = [thread, thread.process, localeOf(thread)];
    const { GLOB_ABORTED, GLOB_NOMATCH, GLOB_NOSPACE } = resultNames.values;
    const has = (flag: keyof typeof flagNames.values): boolean => (flags & flagNames.values[flag]) !== 0;
    function* onUnreadable(directory: ByteString, { errno }: ErrnoError): Task<boolean> {
      if (onError === 0) return !has("GLOB_ERR");
      const path = heapOf(image).allocateString(directory);
      const verdict = yield* errorHandler.call(thread, onError, { path, errno });
      heapOf(image).free(path);
      return verdict === 0 && !has("GLOB_ERR");
    }

    if (!has("GLOB_APPEND"))
      glob_t.update(memory, result, { gl_pathc: 0, gl_pathv: 0, gl_offs: has("GLOB_DOOFFS") ? undefined : 0 });
    try {
      const { codeset, rules } = locale;
      const found = yield* expandPathnames(files, pattern, {
        codeset,
        rules,
        noEscape: has("GLOB_NOESCAPE"),
        onUnreadable,
      });
      if (found === undefined) return GLOB_ABORTED;
      const marked = found.map((path) =>
        has("GLOB_MARK") && !path.endsWith("/") && files.exists(`${path}/`) ? `${path}/` : path,
      );
      const keyed = marked.map((path) => ({ path, key: sortKey(locale, path) }));
      if (!has("GLOB_NOSORT")) keyed.sort((a, b) => (a.key < b.key ? -1 : 1));
      const paths = found.length === 0 && has("GLOB_NOCHECK") ? [pattern] : keyed.map(({ path }) => path);
      appendPaths(thread, result, paths);
      return paths.length === 0 ? GLOB_NOMATCH : 0;
    } catch (error) {
      if (isErrno(error, "ENOMEM")) return GLOB_NOSPACE;
      throw error;
    }
  },
);

export const globfree = cFunction({ result: pointerTo(glob_t) }, cVoid, ({ image, memory }, { result }) => {
  const [heap, { gl_pathc, gl_pathv, gl_offs }] = [heapOf(image), glob_t.load(memory, result)];
  if (gl_pathv === 0) return;
  for (let index = 0; index < gl_pathc; index++)
    heap.free(memory.pointer(gl_pathv + (gl_offs + index) * memory.pointerSize));
  heap.free(gl_pathv);
  glob_t.update(memory, result, { gl_pathc: 0, gl_pathv: 0 });
});
