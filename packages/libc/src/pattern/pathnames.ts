/** Pathname expansion, for `glob` and sh. */
import type { Task } from "@pase/kernel";
import { Wildcard, type WildcardOptions } from "./wildcard.ts";

export interface DirectoryTree {
  /** The names in a directory; none if it cannot be read. */
  list(path: string): Task<string[]>;
  /** A dangling link exists. A path that ends in a slash exists only as a directory. */
  exists(path: string): Task<boolean>;
}

/** The paths that match, in the order in which the directories list them. */
export function* expandPathnames(pattern: string, tree: DirectoryTree, options: WildcardOptions = {}): Task<string[]> {
  let paths = [""];
  let areKnownToExist = false;
  for (const [index, component] of pattern.split(options.noEscape ? "/" : /\\?\//).entries()) {
    const wildcard = new Wildcard(component, { ...options, period: true });
    const { literal } = wildcard;
    const directories = index === 0 ? paths : paths.map((path) => `${path}/`);
    areKnownToExist = literal === undefined;
    paths = [];
    for (const directory of directories) {
      if (literal !== undefined) paths.push(directory + literal);
      else
        for (const name of yield* tree.list(directory.replace(/(?<=.)\/$/s, "") || "."))
          if (wildcard.matches(name)) paths.push(directory + name);
    }
  }
  const found: string[] = [];
  for (const path of paths) if (areKnownToExist || (yield* tree.exists(path))) found.push(path);
  return found;
}
