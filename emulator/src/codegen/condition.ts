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

type Relations = [less: () => I32, greater: () => I32, equal: () => I32];

function plainly(form: number, left: I64, right: I64): Relations {
  const relation = (name: "eq" | "ltS" | "ltU" | "gtS" | "gtU") => (): I32 =>
    form & Form.word ? i32[name](i32.wrap(left), i32.wrap(right)) : i64[name](left, right);
  const sign = form & Form.unsigned ? "U" : "S";
  return [relation(`lt${sign}`), relation(`gt${sign}`), relation("eq")];
}

/** Any comparison is a signed one of doublewords, once words are moved to the top and unsigned numbers' signs are flipped. */
function generally(form: I32, left: I64, right: I64): Relations {
  const shift = i64.extendU(i32.and(form, Form.word));
  const flip = i64.shl(i64.extendU(form), 63);
  const [a, b] = [left, right].map((operand) => i64.xor(i64.shl(operand, shift), flip));
  return [() => i64.ltS(a, b), () => i64.gtS(a, b), () => i64.eq(a, b)];
}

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
  const isComparison = i32.and(form, Form.comparison);
  const [less, greater, equal] = isConstant(form) ? plainly(form.low, left, right) : generally(form, left, right);
  const overflow = (): I32 => slotValue(Slot.summaryOverflow);
  if (bit && isConstant(bit)) return choose(isComparison, [less, greater, equal, overflow][bit.low](), pick(payload));
  const order = select(less(), i32.of(Condition.lt), select(equal(), i32.of(Condition.eq), Condition.gt));
  return pick(choose(isComparison, i32.or(order, overflow()), payload));
}
