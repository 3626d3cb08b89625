import { readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { getSystemErrorMap } from "node:util";
import { ToolchainError } from "./toolchain-error.ts";

function describeFailure(error: unknown): string {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** @param name what a message calls the file */
export function readInput(path: string, name = path): Uint8Array {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new ToolchainError(`cannot read ${name}: ${describeFailure(error)}`);
  }
}

export function readText(cwd: string, path: string): string {
  return new TextDecoder().decode(readInput(resolve(cwd, path), path));
}

/** Afterwards the file is either whole or as it was, however the process ends. */
export function writeWhole(path: string, contents: Uint8Array, mode = 0o666): void {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A device such as /dev/null must be written to, not replaced.
    if (existing && !existing.isFile()) {
      writeFileSync(path, contents);
      return;
    }
    writeFileSync(temporary, contents, { mode });
    renameSync(temporary, path);
  } catch (error) {
    if (isFile(temporary)) rmSync(temporary);
    throw new ToolchainError(`cannot write ${path}: ${describeFailure(error)}`);
  }
}

export function isSameFile(first: string, second: string): boolean {
  return isFile(first) && isFile(second) && realpathSync(first) === realpathSync(second);
}
