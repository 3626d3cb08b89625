/** One call stack, of PASE frames and ILE call stack entries together. */
import { ileStackOf, PaseEntry } from "@pase/bridge";
import type { Address } from "@pase/emulator";
import {
  FIRST_PRESERVED,
  GuestThread,
  INSTRUCTION_SIZE,
  type StackFrame,
  stackFrames,
  type Thread,
} from "@pase/kernel";
import type { Call } from "@pase/runtime";
import { type Site, siteOf } from "./symbols.ts";

/** Where a frame's register is kept: still in the processor, at an address, or (undefined) nowhere any more. */
export type RegisterHome = "processor" | Address | undefined;

export interface PaseFrame extends StackFrame {
  readonly side: "pase";
  readonly thread: GuestThread;
  /** The PASE frame that it called. */
  readonly inner: PaseFrame | undefined;
}

export type Frame = PaseFrame | { readonly side: "ile"; readonly call: Call };

export const REGISTER_COUNT = 32;

export const siteOfFrame = ({ thread, pc, isCalling }: PaseFrame): Site =>
  siteOf(thread.image, isCalling ? pc - INSTRUCTION_SIZE : pc);

/** Whether the thread will come back to the frame's `pc`. A library function that has called back goes on in the host. */
export const isResumable = (frame: Frame): frame is PaseFrame =>
  frame.side === "pase" && frame.inner !== undefined && (frame.isCalling || siteOfFrame(frame).module !== undefined);

/** @param register 0 to 31 for the general registers, and 32 to 63 for the floating-point ones */
export function homeOf(frame: PaseFrame, register: number): RegisterHome {
  if (frame.inner && register % REGISTER_COUNT < FIRST_PRESERVED) return undefined;
  for (let inner = frame.inner; inner; inner = inner.inner) {
    if (inner.saved === undefined) return undefined;
    const offset = inner.saved.get(register);
    if (offset !== undefined) return inner.callerStack + offset;
  }
  return "processor";
}

/** Up to `limit` frames, innermost first. */
export function framesOf(thread: Thread, limit: number): Frame[] {
  const frames: Frame[] = [];
  const calls = ileStackOf(thread);
  /** Takes the entries above the next run of PASE frames, and gives the stack pointer at which that run began. */
  const takeIleCalls = (): Address | undefined => {
    for (let call = calls.shift(); call; call = calls.shift()) {
      if (call instanceof PaseEntry) return call.callback?.stackPointer;
      frames.push({ side: "ile", call });
    }
    return undefined;
  };
  let base = takeIleCalls();
  if (thread instanceof GuestThread) {
    thread.image.withRegistersOf(thread, () => {
      let inner: PaseFrame | undefined;
      for (const found of stackFrames(thread)) {
        inner = { ...found, side: "pase", thread, inner };
        if (frames.push(inner) >= limit) return;
        if (found.callerStack === base) base = takeIleCalls();
      }
    });
  }
  while (calls.length > 0) takeIleCalls();
  return frames.slice(0, limit);
}
