import type { Address, SavedRegisters } from "@pase/emulator";
import type { ErrnoError } from "../errno.ts";
import type { Task } from "../scheduler/task.ts";
import type { SignalFrameFormat } from "../signals/actions.ts";

/** A call to a built-in function that has not finished. */
export interface LibraryCall {
  /** Undefined in the child of a `fork`, since a generator cannot be copied. */
  readonly task: Task<void> | undefined;
  /** The address of the instruction that called the host. */
  readonly entry: bigint;
  /** Its argument registers, if it may be entered again in a child. */
  arguments: bigint[] | undefined;
}

interface Entry {
  /** The one that the guest was given. */
  readonly stackPointer: Address;
  /** Where the thread was before. */
  readonly pc: bigint;
  readonly link: bigint;
}

/** Guest code that a built-in function has called. */
export interface CallbackFrame extends Entry {
  readonly kind: "callback";
  readonly call: LibraryCall;
  readonly callerStack: Address;
  readonly callerToc: Address;
}

export interface SignalFrame extends Entry {
  readonly kind: "signal";
  /** The call that was blocked when the signal came, and the error that it is to end with. */
  readonly call: LibraryCall | undefined;
  readonly interruption: ErrnoError | undefined;
  readonly registers: SavedRegisters;
  readonly format: SignalFrameFormat;
  readonly context: Address;
  /** The process dies of this signal if the handler returns. */
  readonly fatalSignal: number | undefined;
}

export type GuestFrame = CallbackFrame | SignalFrame;

/**
 * The places where the host has entered a thread's guest code, outermost first. Each is known by the stack pointer
 * that it gave the guest, since a program that switches stacks need not return from them in order.
 */
export class GuestFrames {
  #frames: GuestFrame[] = [];
  #stackPointers = new Set<Address>();

  get all(): readonly GuestFrame[] {
    return this.#frames;
  }

  push(frame: GuestFrame): void {
    // Programs with their own `longjmp` leave frames without telling us. One whose stack is in use again is dead.
    this.take(frame.stackPointer)?.call?.task?.return();
    this.#frames.push(frame);
    this.#stackPointers.add(frame.stackPointer);
  }

  take(stackPointer: Address): GuestFrame | undefined {
    if (!this.#stackPointers.delete(stackPointer)) return undefined;
    if (this.#frames.at(-1)?.stackPointer === stackPointer) return this.#frames.pop();
    const index = this.#frames.findLastIndex((frame) => frame.stackPointer === stackPointer);
    return this.#frames.splice(index, 1)[0];
  }

  /** Closes the innermost frames, for as long as they are `abandoned`. */
  unwind(abandoned: (frame: GuestFrame) => boolean): void {
    for (let frame = this.#frames.at(-1); frame && abandoned(frame); frame = this.#frames.at(-1)) {
      this.take(frame.stackPointer);
      frame.call?.task?.return();
    }
  }

  inherit(parent: GuestFrames): void {
    this.#stackPointers = new Set(parent.#stackPointers);
    this.#frames = parent.#frames.map(
      (frame) => ({ ...frame, call: frame.call && { ...frame.call, task: undefined } }) as GuestFrame,
    );
  }
}
