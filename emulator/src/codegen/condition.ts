/** Code that reads a condition field from the comparison that it is kept as. */
import { accessOfSlot, Condition, Form, Slot } from "../slots.ts";
import { i32, i64 } from "../wasm/operators.ts";
import { choose, type I32, type I64, isConstant, Kind, select, Value, type ValueType } from "../wasm/value.ts";

export function slotValue<T extends ValueType>(slot: number, index?: I32): Value<T> {
  const type = accessOfSlot(slot).type as T;
  if (index && !isConstant(index)) return new Value(Kind.register, type, slot, index);
  return new Value(Kind.register, type, slot + (index?.low ?? 0));
}

/** What is known of a field's form when it is not one constant. */
export const UNKNOWN_FORM = 0x40;
export const HOLDS_BITS = 0x80;

/** Bit `bit` of a field as 0 or 1, or with no bit, all four. With a known form this folds to a single comparison. */
export function conditionCode(field: I32, bit: I32 | undefined, known: number): I32 {
  const form: I32 =
    known === UNKNOWN_FORM || known === HOLDS_BITS ? slotValue(Slot.conditionForm, field) : i32.of(known);
  const payload = i32.shrS(form, Form.payloadShift);
  const pick = (bits: I32): I32 => (bit ? i32.and(i32.shrU(bits, i32.sub(3, bit)), 1) : bits);
  if (known === HOLDS_BITS) return pick(payload);

  const left: I64 = slotValue(Slot.conditionLeft, field);
  const right = select(
    i32.and(form, Form.hasRightOperand),
    slotValue<"i64">(Slot.conditionRight, field),
    i64.extendS(payload),
  );
  const [isWord, isUnsigned] = [i32.and(form, Form.word), i32.and(form, Form.unsigned)];
  const inWidth = (relation: "eq" | "ltS" | "ltU" | "gtS" | "gtU"): I32 =>
    select(isWord, i32[relation](i32.wrap(left), i32.wrap(right)), i64[relation](left, right));
  const readers = [
    (): I32 => select(isUnsigned, inWidth("ltU"), inWidth("ltS")),
    (): I32 => select(isUnsigned, inWidth("gtU"), inWidth("gtS")),
    (): I32 => inWidth("eq"),
    (): I32 => slotValue(Slot.summaryOverflow),
  ];
  const isComparison = i32.and(form, Form.comparison);
  if (bit && isConstant(bit)) return choose(isComparison, readers[bit.low](), pick(payload));
  const [less, , equal, overflow] = readers;
  const order = select(less(), i32.of(Condition.lt), select(equal(), i32.of(Condition.eq), Condition.gt));
  return pick(choose(isComparison, i32.or(order, overflow()), payload));
}
