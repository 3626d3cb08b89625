import { type ByteString, decodeUtf8, encodeUtf8 } from "../byte-string.ts";

export type Path = ByteString;

export const PATH_MAX = 1023;
export const NAME_MAX = 255;
/** Relative paths lead deeper than PATH_MAX, but no file is made whose path from the root is longer than this. */
export const DEEPEST_PATH = 8191;

/** The names along a path, without the empty ones that doubled and outer slashes leave. */
export const componentsOf = (path: Path): Path[] => path.split("/").filter((name) => name !== "");

export const joinPath = (directory: Path, name: Path): Path =>
  directory.endsWith("/") ? directory + name : `${directory}/${name}`;

export const baseName = (path: Path): Path => path.slice(path.lastIndexOf("/") + 1);

/** The directory part of an absolute path that has no trailing slash. */
export const directoryName = (path: Path): Path => path.slice(0, path.lastIndexOf("/")) || "/";

/** Whether `path` is `directory` or lies below it. Both are absolute and in their shortest form. */
export const isWithin = (path: Path, directory: Path): boolean =>
  path === directory || path.startsWith(joinPath(directory, ""));

/** What names that differ only in letter case have in common. Names that are not UTF-8 fold in their ASCII part. */
export function foldCase(name: Path): Path {
  const text = decodeUtf8(name);
  if (encodeUtf8(text) === name) return encodeUtf8(text.toLowerCase());
  return name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}
