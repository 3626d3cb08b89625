import type { Address, Cpu } from "@pase/emulator";
import type { Task } from "../scheduler/task.ts";
import type { GuestThread } from "./guest-thread.ts";

export interface GuestCallOptions {
  /**
   * A task cannot be copied, so a child that the callee forks has nothing to return to. With this, the child enters
   * the library function again from the top, with its original arguments. The function must then keep its progress
   * where `fork` copies it.
   */
  restartInChild?: boolean;
  /** Room for arguments beyond the first eight slots, and for anything else that `setUp` puts on the stack. */
  stackBytes?: number;
  /** Runs last before the call, with the stack pointer that the callee will get. */
  setUp?(cpu: Cpu, stackPointer: Address): void;
}

export interface GuestCall {
  readonly descriptor: Address;
  readonly args: readonly (Address | bigint)[];
  readonly options: GuestCallOptions | undefined;
}

/**
 * Calls a guest's function through its descriptor, and leaves its result in the thread's registers. Of the arguments,
 * eight at most, a number is an address or a small integer, and a bigint is a register's value.
 */
export function* callGuest(
  _thread: GuestThread,
  descriptor: Address,
  args: GuestCall["args"],
  options?: GuestCallOptions,
): Task<void> {
  yield { kind: "guest", call: { descriptor, args, options } };
}
