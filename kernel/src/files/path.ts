/**
 * A file name or path. Names are bytes, so each character of a `Path` stands for one byte, 0 to 255.
 * ASCII text is a `Path` as it is; other text crosses with `pathFromText` and `pathToText`.
 */
export type Path = string;

export const PATH_MAX = 1023;
export const NAME_MAX = 255;

const NOT_ASCII = /[\u0080-\uffff]/;
const ARGUMENTS_PER_CALL = 4096;

export const isAscii = (text: string): boolean => !NOT_ASCII.test(text);

export function pathFromBytes(bytes: Uint8Array): Path {
  let path = "";
  for (let start = 0; start < bytes.length; start += ARGUMENTS_PER_CALL) {
    path += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(start, start + ARGUMENTS_PER_CALL));
  }
  return path;
}

export function pathToBytes(path: Path): Uint8Array {
  const bytes = new Uint8Array(path.length);
  for (let index = 0; index < path.length; index++) bytes[index] = path.charCodeAt(index);
  return bytes;
}

export const pathFromText = (text: string): Path =>
  isAscii(text) ? text : pathFromBytes(new TextEncoder().encode(text));

export const pathToText = (path: Path): string => (isAscii(path) ? path : new TextDecoder().decode(pathToBytes(path)));

/** The names along a path, without the empty ones that doubled and outer slashes leave. */
export const componentsOf = (path: Path): Path[] => path.split("/").filter((name) => name !== "");

export const joinPath = (directory: Path, name: Path): Path =>
  directory.endsWith("/") ? directory + name : `${directory}/${name}`;

export const baseName = (path: Path): Path => path.slice(path.lastIndexOf("/") + 1);

/** The directory part of an absolute path that has no trailing slash. */
export const directoryName = (path: Path): Path => path.slice(0, path.lastIndexOf("/")) || "/";

/** What names that differ only in letter case have in common. Names that are not UTF-8 fold in their ASCII part. */
export function foldCase(name: Path): Path {
  if (isAscii(name)) return name.toLowerCase();
  const text = pathToText(name);
  if (pathFromText(text) === name) return pathFromText(text.toLowerCase());
  return name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}
