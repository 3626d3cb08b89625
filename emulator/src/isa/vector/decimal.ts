/** Vector arithmetic on packed decimal integers: 31 digits and a sign. */
import { Condition } from "../../slots.ts";
import { D, withBits } from "../forms.ts";
import { type Instruction, instruction, routine } from "../instruction.ts";
import { asVsr } from "./elements.ts";

const DIGITS = 31;
const Sign = { plus: "c", minus: "d", otherMinus: "b", unsigned: "f" } as const;

function unpack(bits: bigint): bigint | undefined {
  const [, digits, sign] = /^(\d*)([a-f])$/.exec(bits.toString(16)) ?? [];
  if (sign === undefined) return undefined;
  return sign === Sign.minus || sign === Sign.otherMinus ? -BigInt(digits) : BigInt(digits);
}

/** Condition field 6 gives the sign of the true result, and SO for an overflow or an operand that is not decimal. */
const addPacked = routine((registers, target, first, second, subtracts, prefersUnsigned) => {
  const [a, b] = [unpack(registers.vsr(first)), unpack(registers.vsr(second))];
  if (a === undefined || b === undefined) return registers.setCrField(6, Condition.so);
  const result = subtracts ? a - b : a + b;
  const digits = (result < 0n ? -result : result).toString();
  const sign = result < 0n ? Sign.minus : prefersUnsigned ? Sign.unsigned : Sign.plus;
  registers.setVsr(target, BigInt(`0x${digits.slice(-DIGITS)}${sign}`));
  const order = result < 0n ? Condition.lt : result > 0n ? Condition.gt : Condition.eq;
  registers.setCrField(6, digits.length > DIGITS ? order | Condition.so : order);
});

/** The PS bit lies in the middle of the opcode. */
function packed(mnemonic: string, opcode: number, subtracts: boolean): Instruction {
  const encoding = withBits(withBits(D(4), 21, 1, 1), 23, 9, opcode);
  return instruction(mnemonic, encoding, ["vrt", "vra", "vrb", "ps"], (cpu, { vrt, vra, vrb, ps }) =>
    cpu.call(addPacked, asVsr(vrt), asVsr(vra), asVsr(vrb), +subtracts, ps),
  );
}

export const VECTOR_DECIMAL: Instruction[] = [packed("bcdadd.", 1, false), packed("bcdsub.", 65, true)];
