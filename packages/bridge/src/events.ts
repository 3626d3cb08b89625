import type { Thread } from "@pase/kernel";
import type { IleEvent, Pointer } from "@pase/runtime";

/** A piece of PASE memory as it was at one moment. */
export interface Snapshot {
  readonly address: bigint;
  readonly bytes: Uint8Array;
  /** The pointers that have their tag, by offset in `bytes`. */
  readonly tags: ReadonlyMap<number, Pointer>;
}

/** One value in an argument list. */
export interface ListField {
  /** As C spells it: `ARG_INT32`, `QP2_ARG_PTR64`, or for an aggregate its length. */
  readonly type: string;
  readonly offset: number;
  readonly size: number;
}

/** A call from one side to the other. The `call` event that follows one to ILE has the decoded arguments. */
export interface Crossing {
  readonly to: "ile" | "pase";
  /** `_ILECALL`, `_PGMCALL`, `systemCL`, `Qp2CallPase` and so on. */
  readonly through: string;
  /** `LIB/SRVPGM(procedure)`, `LIB/PGM`, a command, a path or a PASE function. */
  readonly target: string;
  /** For `_ILECALL`, `_PGMCALL` and `Qp2CallPase`. */
  readonly list?: Snapshot;
  readonly fields?: readonly ListField[];
}

export interface Conversion {
  /** The function that asked for it. */
  readonly through: string;
  readonly from: number;
  readonly to: number;
  readonly input: Uint8Array;
  readonly output: Uint8Array;
}

export type BridgeEvent =
  | IleEvent
  | { readonly kind: "crossing"; readonly crossing: Crossing }
  /** `list` is the argument list afterwards, result included. `failure` is the id of a message, or "ended". */
  | { readonly kind: "crossed"; readonly crossing: Crossing; readonly list?: Snapshot; readonly failure?: string }
  | ({ readonly kind: "conversion" } & Conversion)
  /** A pointer in PASE memory has been given its tag or, with `cause`, has lost it. */
  | { readonly kind: "tag"; readonly address: bigint; readonly pointer: Pointer; readonly cause?: string };

/** `thread` is the one that is running. There is none while a process is taken apart. */
export type BridgeObserver = (event: BridgeEvent, thread: Thread | undefined) => void;
