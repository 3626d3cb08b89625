/** What the Tab key offers. */
import { type ByteString, isErrno, type ProcessFiles } from "@pase/kernel";
import type { Shell } from "../execution/shell.ts";

export interface Completions {
  /** The start of a name that is already typed. */
  readonly stem: ByteString;
  /** Whole names. A directory's ends in a slash. */
  readonly names: ByteString[];
}

function namesIn(files: ProcessFiles, directory: ByteString, stem: ByteString): ByteString[] {
  try {
    const names = files
      .list(directory)
      .filter((name) => name.startsWith(stem) && (stem !== "" || !name.startsWith(".")));
    return names.map((name) => (files.exists(`${directory}/${name}/`) ? `${name}/` : name));
  } catch (error) {
    if (isErrno(error)) return [];
    throw error;
  }
}

/** A command's name is completed from the built-ins and PATH, and any other word from the files. */
export function completions(
  { files, language, functions, aliases, variables }: Shell,
  before: ByteString,
): Completions {
  const [written = ""] = /(?:\\.|[^ \t;&|<>()='"\\])*$/s.exec(before) ?? [];
  const word = written.replace(/\\(.)/gs, "$1");
  const slash = word.lastIndexOf("/") + 1;
  const stem = word.slice(slash);
  if (slash > 0 || !/(^|[;&|(])\s*$/.test(before.slice(0, before.length - written.length))) {
    const directory = word.slice(0, slash).replace(/^~(?=\/)/, () => variables.get("HOME") ?? "~");
    return { stem, names: namesIn(files, directory || ".", stem).sort() };
  }
  const own = [language.specialBuiltins, language.builtins, functions, aliases].flatMap((table) => [...table.keys()]);
  const directories = (variables.get("PATH") ?? "").split(":");
  const programs = directories.flatMap((directory) => namesIn(files, directory || ".", stem));
  return { stem, names: [...new Set([...own.filter((name) => name.startsWith(stem)), ...programs])].sort() };
}
