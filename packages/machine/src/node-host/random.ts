import fs from "node:fs";
import { builtin } from "./builtins.ts";

/** The device gives up to this many bytes in one read. */
const WHOLE_READ = 256;

/** Every program wants a few random bytes as it starts, and `node:crypto` takes milliseconds to load. */
export function fillRandom(into: Uint8Array): void {
  if (into.length > WHOLE_READ || !readDevice(into)) builtin("crypto").randomFillSync(into);
}

function readDevice(into: Uint8Array): boolean {
  if (process.platform === "win32") return false;
  try {
    const descriptor = fs.openSync("/dev/urandom", "r");
    const count = fs.readSync(descriptor, into);
    fs.closeSync(descriptor);
    return count === into.length;
  } catch {
    return false;
  }
}
