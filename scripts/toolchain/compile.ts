/** `pase cc` for tests and scripts, in this process. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cc } from "@pase/toolchain";
import { currentSysroot } from "./sysroot.ts";

export const WIDTHS = [32, 64] as const;

export const sysroot = currentSysroot();
const cache = new Map<string, Uint8Array>();

/** Runs `pase cc ARGS`, and returns its exit status with what it said. */
export function tryCc(args: readonly string[], cwd?: string): { status: number; messages: string } {
  let messages = "";
  const report = (text: string): void => {
    messages += text;
  };
  return { status: cc(args, { cwd, sysroot, report, cache }), messages };
}

/** Runs `pase cc ARGS`, and throws what it said if it fails. */
export function paseCc(args: readonly string[], cwd?: string): void {
  const { status, messages } = tryCc(args, cwd);
  if (status !== 0) throw new Error(`pase cc ${args.join(" ")} failed:\n${messages}`);
}

/**
 * The command with which `pase cc FLAGS` runs clang's front end, to which many C files may be added. Starting clang
 * takes ten times as long as compiling a small file, and its driver starts it afresh for each.
 */
export function frontEndCommand(flags: readonly string[]): string[] {
  const { messages } = tryCc(["-###", ...flags, "-x", "c", "/dev/null"]);
  const words: string[] = Array.from(messages.match(/"(\\.|[^"\\])*"/g) ?? [], (word) => JSON.parse(word));
  return words.slice(0, words.includes("-o") ? words.lastIndexOf("-o") : -1);
}

/** The folder is removed when the work is done, or when the promise that it returns has settled. */
export function inScratchFolder<Result>(work: (folder: string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), "pase-"));
  const remove = (): void => rmSync(folder, { recursive: true });
  let result: Result | undefined;
  try {
    result = work(folder);
    return result instanceof Promise ? (result.finally(remove) as Result) : result;
  } finally {
    if (!(result instanceof Promise)) remove();
  }
}
