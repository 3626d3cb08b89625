import { type ByteString, type ErrnoError, isErrno, type Task } from "@pase/kernel";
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
import { appendStrings, emptyStrings, freeStrings } from "./string-vector.ts";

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

export const glob = cFunction(
  { pattern: cString, flags: flagsOf(int, flagNames), onError: errorHandler, result: pointerTo(glob_t) },
  oneOf(int, resultNames),
  function* (thread, { pattern, flags, onError, result }) {
    const [{ image }, { files }, locale] = [thread, thread.process, localeOf(thread)];
    const { GLOB_ABORTED, GLOB_NOMATCH, GLOB_NOSPACE } = resultNames.values;
    const has = (flag: keyof typeof flagNames.values): boolean => (flags & flagNames.values[flag]) !== 0;
    function* onUnreadable(directory: ByteString, { errno }: ErrnoError): Task<boolean> {
      if (onError === 0) return !has("GLOB_ERR");
      const path = heapOf(image).allocateString(directory);
      const verdict = yield* errorHandler.call(thread, onError, { path, errno });
      heapOf(image).free(path);
      return verdict === 0 && !has("GLOB_ERR");
    }

    if (!has("GLOB_APPEND")) emptyStrings(thread, result, has("GLOB_DOOFFS"));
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
      appendStrings(thread, result, paths);
      return paths.length === 0 ? GLOB_NOMATCH : 0;
    } catch (error) {
      if (isErrno(error, "ENOMEM")) return GLOB_NOSPACE;
      throw error;
    }
  },
);

export const globfree = cFunction({ result: pointerTo(glob_t) }, cVoid, (thread, { result }) =>
  freeStrings(thread, result),
);
