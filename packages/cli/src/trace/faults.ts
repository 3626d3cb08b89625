import { MemoryFault } from "@pase/emulator";
import { ErrnoError } from "@pase/kernel";
import { EscapeMessage } from "@pase/runtime";

/** The result of `look`, or undefined where the guest would get an error: looking must not change what a call does. */
export function unlessFaulty<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch (error) {
    if (error instanceof MemoryFault || error instanceof ErrnoError || error instanceof EscapeMessage) return undefined;
    throw error;
  }
}
