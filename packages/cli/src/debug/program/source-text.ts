import { readFileSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { decodeUtf8, type Module } from "@pase/kernel";
import { printableLine } from "@pase/machine";

/** The path comes from the program's file, and may name anything. */
const LARGEST_SOURCE = 64 * 2 ** 20;
const TAB_WIDTH = 8;

const texts = new Map<string, string[] | undefined>();

function read(path: string): string[] | undefined {
  try {
    const status = statSync(path);
    if (!status.isFile() || status.size === 0 || status.size > LARGEST_SOURCE) return undefined;
    return readFileSync(path, "utf8")
      .replace(/^\ufeff|\r?\n$/g, "")
      .split(/\r?\n/);
  } catch {
    return undefined;
  }
}

const withoutTabs = (line: string): string =>
  line.replace(/[^\t]*\t/g, (run) => run.slice(0, -1).padEnd(Math.ceil(run.length / TAB_WIDTH) * TAB_WIDTH));

/** A source file is sought where it was compiled, and then beside the program and in the current folder. */
function linesOf(module: Module, file: string): string[] | undefined {
  const folder = dirname(decodeUtf8(module.source.path));
  const paths = [file, basename(file)].flatMap((name) => [resolve(folder, name), resolve(name)]);
  const key = paths.join("\0");
  if (!texts.has(key))
    texts.set(
      key,
      paths.reduce<string[] | undefined>((found, path) => found ?? read(path), undefined),
    );
  return texts.get(key);
}

/** A line of source, safe to print. Lines count from 1. */
export function sourceLine(module: Module, file: string, line: number): string | undefined {
  const text = linesOf(module, file)?.[line - 1];
  return text === undefined ? undefined : printableLine(withoutTabs(text));
}
