/** Pathname expansion, for `glob` and sh. */
import { type ByteString, type ErrnoError, type FileTree, isErrno, type Task, yieldProcessor } from "@pase/kernel";
import type { Codeset } from "../locale/codeset.ts";
import { Wildcard, type WildcardOptions } from "./wildcard.ts";

export interface ExpansionOptions extends Pick<WildcardOptions, "rules" | "noEscape"> {
  /** Without one, each byte is a character. */
  readonly codeset?: Codeset;
  /** Told of a directory that cannot be read. Returns whether to go on. */
  onUnreadable?(path: ByteString, error: ErrnoError): Task<boolean>;
}

/** A dangling link exists. A path that ends in a slash exists only as a directory. */
function exists(files: FileTree, path: ByteString): boolean {
  try {
    files.status(path, { follow: false });
    return true;
  } catch (error) {
    if (isErrno(error)) return false;
    throw error;
  }
}

/** Undefined to give up. */
function* namesIn(
  files: FileTree,
  directory: ByteString,
  { onUnreadable }: ExpansionOptions,
): Task<ByteString[] | undefined> {
  const path = directory.replace(/(?<=.)\/$/s, "") || ".";
  yield* yieldProcessor();
  try {
    return [".", "..", ...files.list(path)];
  } catch (error) {
    if (!isErrno(error)) throw error;
    return isErrno(error, "ENOTDIR") || !onUnreadable || (yield* onUnreadable(path, error)) ? [] : undefined;
  }
}

/** The paths that match, in the order in which their directories list them. Undefined if `onUnreadable` gave up. */
export function* expandPathnames(
  files: FileTree,
  pattern: ByteString,
  options: ExpansionOptions = {},
): Task<ByteString[] | undefined> {
  const { codeset, noEscape } = options;
  const asText = (bytes: ByteString): string => codeset?.toText(bytes) ?? bytes;
  let paths = [""];
  let areKnownToExist = false;
  for (const [index, component] of asText(pattern)
    .split(noEscape ? "/" : /(?<=(?<!\\)(?:\\\\)*)\\?\//)
    .entries()) {
    const wildcard = new Wildcard(component, { ...options, period: true });
    const { literal } = wildcard;
    const directories = index === 0 ? paths : paths.map((path) => `${path}/`);
    areKnownToExist = literal === undefined;
    paths = [];
    for (const directory of directories) {
      const names =
        literal === undefined ? yield* namesIn(files, directory, options) : [codeset?.fromText(literal) ?? literal];
      if (names === undefined) return undefined;
      for (const name of names)
        if (literal !== undefined || wildcard.matches(asText(name))) paths.push(directory + name);
    }
  }
  return areKnownToExist ? paths : paths.filter((path) => exists(files, path));
}
