/** What a run is made of, to those who watch it. Every text here is safe to print. */
import type { BridgeEvent, Crossing } from "@pase/bridge";
import type { Thread } from "@pase/kernel";
import type { CFunction } from "@pase/libc";
import type { Call as IleCall } from "@pase/runtime";

export const CATEGORIES = ["libc", "ile", "messages", "signals", "loader"] as const;
export type Category = (typeof CATEGORIES)[number];

/** Values as a trace shows them, by the names of their parameters. */
export type Shown = Readonly<Record<string, string>>;

/** What was called: a function of the C library, an ILE procedure or program, or PASE code from ILE. */
export type Callee =
  | { readonly side: "libc"; readonly declaration: CFunction; readonly isBridge: boolean }
  | { readonly side: "ile"; readonly entry: IleCall }
  | { readonly side: "pase"; readonly crossing: Crossing };

export interface Call {
  readonly thread: Thread;
  readonly callee: Callee;
  readonly name: string;
  /** As they were when it began. */
  readonly arguments: Shown;
  /** The innermost call of the same thread that had not ended. */
  readonly parent: Call | undefined;
  /** Its thread is waiting, or is running guest code on its behalf. */
  isSuspended: boolean;
}

export interface Outcome {
  /** Absent when the call did not come back, and empty when it has no result. */
  readonly result?: string;
  /** The arguments that it filled in. */
  readonly outputs?: Shown;
  /** An errno, or the id of a message. */
  readonly error?: { readonly name: string; readonly message?: string };
}

/** Anything but a call. */
export interface Notice {
  readonly category: Category;
  readonly event: "message" | "signal" | "exit" | "fork" | "exec" | "load" | "tag" | "conversion";
  readonly pid: number;
  readonly thread: Thread | undefined;
  /** Its line in a trace. */
  readonly text: string;
  /** Its members in JSON, where text is not escaped. */
  readonly fields: Readonly<Record<string, unknown>>;
}

export interface Listener {
  entered(call: Call): void;
  /** The call has to wait for another thread, or for the outside. */
  blocked?(call: Call): void;
  left(call: Call, outcome: Outcome): void;
  /** `within` is the innermost call of its thread. */
  noticed?(notice: Notice, within: Call | undefined): void;
  /** The bridge's own account, with its bytes. It comes before the calls and notices that are made from it. */
  crossed?(event: BridgeEvent, within: Call | undefined): void;
}
