/**
 * What the interpreter, translated units and the host agree on.
 *
 * Guest code runs in functions of the form (address, depth) → address. One returns when the guest does, with the address
 * returned to, and its caller carries on only if that is where it expected to; otherwise it returns the same, and so on
 * up to the dispatcher. All guest state is in memory by then, so any frame may be dropped at any return.
 */
import { Area } from "../memory/layout.ts";
import type { Signature } from "../wasm/module.ts";

/** Returned instead of an address when the processor stops. No caller expects it. */
export const STOPPED = 1;

/** Why a unit handed over, in the two low bits of the address that it gives. */
export const Exit = {
  /** The code there is not in the unit. */
  elsewhere: 0,
  /** The instruction there needs the slow path. */
  miss: 1,
  /** The fast form of the instruction there bailed out, or a check made ahead of the loop there failed. */
  speculation: 2,
  budget: 3,
} as const;

/** Words that generated code shares with the host. */
export const Status = {
  halt: Area.status,
  detail: Area.status + 8,
  stepping: Area.status + 16,
  /** Set to send the next access past the host even if its page is open. */
  afterMiss: Area.status + 24,
  heatLimit: Area.status + 32,
  interpreted: Area.status + 40,
  interpretedTicks: Area.status + 48,
  keepsFloatStatus: Area.status + 56,
} as const;

/** Not a reason for the guest to stop: the host's stack is deep, or holds stale code, and has been dropped. */
export const UNWOUND = 16;

/** About how many bytes of the host's stack guest calls may take. */
export const DEPTH_LIMIT = 400_000;

/** What the interpreter has seen at each instruction. Addresses share these bytes, so they are only hints. */
export const Mark = { visited: 1, called: 2, entry: 4 } as const;
export const MARK_MASK = 0x3f_ffff;

/**
 * The open-addressed table of units' entry points: an address, then its unit's place in the core's function table.
 * Place 0 means an empty entry, and place 1 holds the interpreter, for an entry whose unit has gone.
 */
export const Entries = { size: 16, count: 0x1_0000, unitOffset: 8, gone: 1 } as const;
export const HEAT_COUNTERS = 0x1_0000;
export const HASH_FACTOR = 0x9e37_79b1;

/** The flags beside an access's size, for `locate`. */
export const Locate = { write: 0x100, fromUnit: 0x200, sizeMask: 0xff } as const;
/** What the host says to a slow access. */
export const Answer = { fault: 0, ready: 1, readyWithCodeChanged: 2 } as const;

export const SIGNATURES = {
  guest: { parameters: ["i64", "i32"], result: "i64" },
  jump: { parameters: ["i64", "i32", "i32"], result: "i64" },
  finishReturn: { parameters: ["i64"], result: "i64" },
  locate: { parameters: ["i64", "i32"], result: "i32" },
  test0: { parameters: [], result: "i32" },
  test1: { parameters: ["i32"], result: "i32" },
  test2: { parameters: ["i32", "i32"], result: "i32" },
  test3: { parameters: ["i32", "i32", "i32"], result: "i32" },
  tell2: { parameters: ["i32", "i32"] },
  tell3: { parameters: ["i32", "i32", "i32"] },
  warm: { parameters: ["i64", "i32"] },
  routine: { parameters: ["i32", "i32", "i32", "i32", "i32", "i32", "i32"] },
} satisfies Record<string, Signature>;

export type SignatureName = keyof typeof SIGNATURES;

/** Numbers the keys of an object in order, from `first`. */
export function numbered<Name extends string>(names: Record<Name, unknown>, first = 0): Record<Name, number> {
  return Object.fromEntries(Object.keys(names).map((name, index) => [name, first + index])) as Record<Name, number>;
}

export const SignatureIndex = numbered(SIGNATURES);

export function importsOf(functions: Record<string, SignatureName>): { name: string; signature: number }[] {
  return Object.entries(functions).map(([name, signature]) => ({ name, signature: SignatureIndex[signature] }));
}

/** The core's functions that units import. Units import no JavaScript, for which V8 would compile a wrapper each. */
export const SERVICES = {
  /** Runs the code at an address, which may carry an `Exit`. */
  enter: "guest",
  /** Notes where the indirect jump at a site has gone, then enters there: (address, depth, site). */
  jump: "jump",
  /** Completes a return during which the budget ran out. */
  finishReturn: "finishReturn",
  /** Where an access lies in WebAssembly memory, by the slow path if need be; zero if it cannot go ahead. */
  locate: "locate",
  hostCall: "test2",
  routine: "routine",
} as const satisfies Record<string, SignatureName>;

export type Services = Record<keyof typeof SERVICES, number>;
