import type { Address } from "@pase/emulator";
import { ErrnoError } from "../errno.ts";
import type { GuestThread } from "../process/guest-thread.ts";
import { defaultAction, LAST_SIGNAL } from "./numbers.ts";
import type { SignalInfo } from "./pending.ts";
import { hasSignal, type SignalSet, signalSet, UNBLOCKABLE } from "./signal-set.ts";

/** The values of `sa_flags`. */
export const ActionFlag = {
  SA_ONSTACK: 0x1,
  SA_RESETHAND: 0x2,
  SA_NOCLDSTOP: 0x4,
  SA_RESTART: 0x8,
  SA_SIGINFO: 0x100,
  SA_NODEFER: 0x200,
  SA_NOCLDWAIT: 0x400,
} as const;

/** What a guest's handler finds on its stack. The C library declares those structures, and so supplies this. */
export interface SignalFrameFormat {
  size(bits: 32 | 64): number;
  /** Stores the thread's registers and mask, then puts the handler's arguments in their registers. */
  write(thread: GuestThread, frame: Address, info: SignalInfo, flags: number): void;
  /** Loads the registers and mask again, with whatever the handler changed. */
  read(thread: GuestThread, frame: Address): void;
}

export interface GuestHandler {
  readonly descriptor: bigint;
  readonly format: SignalFrameFormat;
}

/** A built-in program's handler. It must not block. */
export type HostHandler = (signal: number) => void;

export interface SignalAction {
  readonly handler: "default" | "ignore" | HostHandler | GuestHandler;
  /** Blocked while the handler runs. */
  readonly mask: SignalSet;
  readonly flags: number;
}

const DEFAULT: SignalAction = { handler: "default", mask: 0n, flags: 0 };

export function checkSignal(signal: number): void {
  if (signal < 1 || signal > LAST_SIGNAL) throw new ErrnoError("EINVAL");
}

/** What a process does with each signal. */
export class SignalActions {
  readonly #actions = new Map<number, SignalAction>();
  readonly #onIgnored: (signals: SignalSet) => void;
  #caught: SignalSet = 0n;

  constructor(onIgnored: (signals: SignalSet) => void) {
    this.#onIgnored = onIgnored;
  }

  /** The signals that have a handler. */
  get caught(): SignalSet {
    return this.#caught;
  }

  get(signal: number): SignalAction {
    checkSignal(signal);
    return this.#actions.get(signal) ?? DEFAULT;
  }

  set(signal: number, action: Partial<SignalAction>): void {
    checkSignal(signal);
    if (hasSignal(UNBLOCKABLE, signal)) throw new ErrnoError("EINVAL");
    const complete = { ...DEFAULT, ...action };
    const bit = signalSet(signal);
    this.#actions.set(signal, complete);
    this.#caught = typeof complete.handler === "string" ? this.#caught & ~bit : this.#caught | bit;
    if (this.ignores(signal)) this.#onIgnored(bit);
  }

  ignores(signal: number): boolean {
    const { handler } = this.get(signal);
    if (handler !== "default") return handler === "ignore";
    return defaultAction(signal) === "ignore" || defaultAction(signal) === "continue";
  }

  inherit(parent: SignalActions): void {
    for (const [signal, action] of parent.#actions) this.#actions.set(signal, action);
    this.#caught = parent.#caught;
  }

  /** A new program has none of the old one's handlers, but goes on ignoring what that ignored. */
  forgetHandlers(): void {
    for (const [signal, { handler }] of this.#actions) if (handler !== "ignore") this.#actions.delete(signal);
    this.#caught = 0n;
  }
}
