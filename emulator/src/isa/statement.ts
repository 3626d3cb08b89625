import type { I32, I64, Value } from "../wasm/value.ts";

/** Why the processor stopped at an instruction. */
export const Halt = {
  call: 1,
  budget: 2,
  fault: 3,
  trap: 4,
  alignment: 5,
  illegal: 6,
  systemCall: 7,
  step: 8,
} as const;

export interface Branch {
  readonly kind: "branch";
  readonly condition: I32;
  readonly target: I64;
  /** Whether it sets the link register, and so expects to come back. */
  readonly links: I32;
  /** Where the target comes from: the word itself, the link register, or another register. */
  readonly via: "word" | "link" | "register";
}

/** What a meaning comes to: a list of these, with a branch only at the end. */
export type Statement =
  | { readonly kind: "compute"; readonly value: Value }
  | { readonly kind: "write"; readonly slot: number; readonly index: I32 | undefined; readonly value: Value }
  | {
      readonly kind: "store";
      readonly code: number;
      readonly size: number;
      readonly address: I64;
      readonly value: Value;
    }
  | { readonly kind: "when"; readonly condition: I32; readonly yes: Statement[]; readonly no: Statement[] }
  /** Without a reason, a fast form gives up. */
  | {
      readonly kind: "halt";
      readonly condition: I32;
      readonly reason: number | undefined;
      readonly detail: I64 | undefined;
    }
  | { readonly kind: "routine"; readonly index: number; readonly values: readonly I32[] }
  | { readonly kind: "hostCall"; readonly index: I32; readonly intrinsic: I32 }
  | Branch;

/** The expressions that a statement itself evaluates. */
export function inputsOf(statement: Statement): (Value | undefined)[] {
  switch (statement.kind) {
    case "compute":
      return [statement.value];
    case "write":
      return [statement.index, statement.value];
    case "store":
      return [statement.address, statement.value];
    case "when":
      return [statement.condition];
    case "halt":
      return [statement.condition, statement.detail];
    case "routine":
      return [...statement.values];
    case "hostCall":
      return [statement.index, statement.intrinsic];
    case "branch":
      return [statement.condition, statement.target, statement.links];
  }
}
