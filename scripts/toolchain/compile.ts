/** `pase cc` for tests and scripts, in this process. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cc } from "@pase/toolchain";
import { currentSysroot } from "./sysroot.ts";

export const WIDTHS = [32, 64] as const;

export const sysroot = currentSysroot();

/** Runs `pase cc ARGS`, and returns its exit status with what it said. */
export function tryCc(args: readonly string[], cwd?: string): { status: number; messages: string } {
  let messages = "";
  const report = (text: string): void => {
    messages += text;
  };
  return { status: cc(args, { cwd, sysroot, report }), messages };
}

/** Runs `pase cc ARGS`, and throws what it said if it fails. */
export function paseCc(args: readonly string[], cwd?: string): void {
  const { status, messages } = tryCc(args, cwd);
  if (status !== 0) throw new Error(`pase cc ${args.join(" ")} failed:\n${messages}`);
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
