/** The arithmetic and thread-local routines that compilers call with conventions of their own. */
import { type GuestThread, Register } from "@pase/kernel";
import {
  type CFunction,
  type CType,
  cFunction,
  double,
  exactLongLong,
  exactUlongLong,
  type RawRoutine,
  rawRoutine,
} from "../declare/index.ts";

const BLR = 0x4e80_0020;

const code = (...words: number[]): RawRoutine => rawRoutine(() => ({ kind: "code", words: [...words, BLR] }));

/** With the quotient in r0: mullw r4,r0,r4; subf r4,r4,r3; mr r3,r0. */
const REMAINDER = [0x7c80_21d6, 0x7c84_1850, 0x7c03_0378];

/** mulhw r3,r3,r4 */
export const __mulh = code(0x7c63_2096);
/** mullw r0,r3,r4; mulhw r3,r3,r4; mr r4,r0 */
export const __mull = code(0x7c03_21d6, 0x7c63_2096, 0x7c04_0378);
/** divw r0,r3,r4 */
export const __divss = code(0x7c03_23d6, ...REMAINDER);
/** divwu r0,r3,r4 */
export const __divus = code(0x7c03_2396, ...REMAINDER);
/** divw r3,r3,r4 */
export const __quoss = code(0x7c63_23d6);
/** divwu r3,r3,r4 */
export const __quous = code(0x7c63_2396);

/** A 64-bit thread has its thread pointer in r13. A 32-bit one has to ask. */
function fromThreadPointer(instruction: number, offsetOf: (thread: GuestThread) => number): RawRoutine {
  const call = (thread: GuestThread): undefined => {
    thread.cpu.setGprNumber(Register.result, (thread.storage.threadPointer + offsetOf(thread)) >>> 0);
  };
  return rawRoutine((bits) => (bits === 64 ? { kind: "code", words: [instruction, BLR] } : { kind: "function", call }));
}

/** mr r3,r13 */
export const __get_tpointer = fromThreadPointer(0x7da3_6b78, () => 0);
export const __tls_get_mod = __get_tpointer;
/** add r3,r4,r13 */
export const __tls_get_addr = fromThreadPointer(0x7c64_6a14, ({ cpu }) => cpu.gprInt(4));

/** XL C takes the remainder from the registers after the quotient's. */
function division(type: CType<bigint>): CFunction {
  return cFunction({ dividend: type, divisor: type }, type, ({ cpu, memory, bits }, { dividend, divisor }) => {
    type.toRegister(cpu, Register.result + 64 / bits, divisor === 0n ? dividend : dividend % divisor, memory);
    return divisor === 0n ? 0n : dividend / divisor;
  });
}

export const __divi64 = division(exactLongLong);
export const __divu64 = division(exactUlongLong);

export const __multi64 = cFunction(
  { left: exactLongLong, right: exactLongLong },
  exactLongLong,
  (_, { left, right }) => left * right,
);

/** As the processor's conversions do, it saturates, and takes a NaN for the least value. */
function truncation(type: CType<bigint>, least: bigint, most: bigint): CFunction {
  return cFunction({ value: double }, type, (_, { value }) =>
    value > least ? (value < most ? BigInt(Math.trunc(value)) : most) : least,
  );
}

export const __f64toi64rz = truncation(exactLongLong, -(2n ** 63n), 2n ** 63n - 1n);
export const __f64tou64rz = truncation(exactUlongLong, 0n, 2n ** 64n - 1n);
