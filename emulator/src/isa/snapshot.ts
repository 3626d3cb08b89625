/** A meaning reads the registers as they were before its instruction, whatever it has written since. */
import { halfSlot, Slot, View, vsrOf } from "../slots.ts";
import { isConstant, Kind, type Value } from "../wasm/value.ts";
import { inputsOf, type Statement } from "./statement.ts";

/** Slots from `first` to `last`, which a statement may have written or a node may read. */
type Span = readonly [first: number, last: number];

const EVERYTHING: Span = [0, Slot.count];

function spanOf(slot: number, index: Value | undefined): Span {
  if (slot >= View.vector) return [halfSlot(vsrOf(slot), slot < View.single ? 1 : 0), halfSlot(vsrOf(slot), 0)];
  if (!index) return [slot, slot];
  return [slot, slot + (slot === Slot.gpr ? 31 : slot >= Slot.vsr ? 127 : 7)];
}

function spanRead(value: Value): Span {
  if (value.kind === Kind.register) return spanOf(value.code, value.a);
  const field = value.a as Value;
  return isConstant(field) ? spanOf(Slot.conditionForm + field.low, undefined) : spanOf(Slot.conditionForm, field);
}

/** Computes, ahead of all the statements, each register read that a write before it would spoil. */
export function withSnapshots(statements: Statement[]): Statement[] {
  if (statements.length < 2) return statements;
  const written: Span[] = [];
  const snapshots: Statement[] = [];

  const visit = (value: Value | undefined, seen: Set<Value>): void => {
    if (!value || value.pinned || value.kind === Kind.constant || seen.has(value)) return;
    if (value.uses > 1) seen.add(value);
    if (value.kind === Kind.register || value.kind === Kind.condition) {
      const [first, last] = spanRead(value);
      if (written.some((span) => span[0] <= last && first <= span[1])) {
        value.pinned = true;
        snapshots.push({ kind: "compute", value });
        return;
      }
    }
    visit(value.a, seen);
    visit(value.b, seen);
    visit(value.c, seen);
  };

  const walk = (list: Statement[]): void => {
    for (const statement of list) {
      if (written.length > 0) {
        const seen = new Set<Value>();
        const inputs = statement.kind === "compute" ? [statement.value.a] : inputsOf(statement);
        for (const input of inputs) visit(input, seen);
      }
      if (statement.kind === "routine") written.push(EVERYTHING);
      else if (statement.kind === "when") {
        walk(statement.yes);
        walk(statement.no);
      } else if (statement.kind === "write") {
        const { slot, index } = statement;
        // A new operand changes what a condition field reads as, just as a new form does.
        const isOperand = slot >= Slot.conditionLeft && slot < Slot.conditionForm;
        written.push(spanOf(isOperand ? Slot.conditionForm + ((slot - Slot.conditionLeft) % 8) : slot, index));
      }
    }
  };

  walk(statements);
  return snapshots.length > 0 ? [...snapshots, ...statements] : statements;
}
