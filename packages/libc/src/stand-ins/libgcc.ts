/** What C programs built by GCC import from libgcc_s, for those who do not have that library. */
import {
  type CFunction,
  type CType,
  cFunction,
  cVoid,
  double,
  exactLongLong,
  exactUlongLong,
  float,
  int,
  uint,
  voidPointer,
} from "../declare/index.ts";
import { __f64toi64rz, __f64tou64rz } from "../start/millicode.ts";

/** Every module that uses the library calls its initializer and finalizer. */
export const _GLOBAL__AIXI_shr_o = cFunction({}, cVoid, () => {}, {
  note: "A library's stand-in has no state to set up.",
});
export const _GLOBAL__AIXD_shr_o = _GLOBAL__AIXI_shr_o;
export const _GLOBAL__AIXI_shr_64_o = _GLOBAL__AIXI_shr_o;
export const _GLOBAL__AIXD_shr_64_o = _GLOBAL__AIXI_shr_o;

export const __register_frame_info = cFunction({}, cVoid, () => {}, {
  partial: "The tables are not kept, since there is no unwinder to read them.",
});
export const __register_frame_info_table = __register_frame_info;
export const __register_frame_info_table_bases = __register_frame_info;
export const __deregister_frame_info = cFunction({}, voidPointer, () => 0, __register_frame_info.options);

/** Division by zero is undefined, and gives 0. */
const dividing = (type: CType<bigint>, operate: (left: bigint, right: bigint) => bigint): CFunction =>
  cFunction({ left: type, right: type }, type, (_, { left, right }) => right && operate(left, right));

export const __divdi3 = dividing(exactLongLong, (left, right) => left / right);
export const __moddi3 = dividing(exactLongLong, (left, right) => left % right);
export const __udivdi3 = dividing(exactUlongLong, (left, right) => left / right);
export const __umoddi3 = dividing(exactUlongLong, (left, right) => left % right);

const shifting = (type: CType<bigint>, direction: number): CFunction =>
  cFunction({ value: type, count: int }, type, (_, { value, count }) => value << BigInt(direction * (count & 63)));

export const __ashldi3 = shifting(exactUlongLong, 1);
export const __ashrdi3 = shifting(exactLongLong, -1);
export const __lshrdi3 = shifting(exactUlongLong, -1);

/** The result is 0, 1 or 2 for less, equal or greater. */
const comparing = (type: CType<bigint>): CFunction =>
  cFunction({ left: type, right: type }, int, (_, { left, right }) => Number(left >= right) + Number(left > right));

export const __cmpdi2 = comparing(exactLongLong);
export const __ucmpdi2 = comparing(exactUlongLong);

export const [__fixdfdi, __fixsfdi] = [__f64toi64rz, __f64toi64rz];
export const [__fixunsdfdi, __fixunssfdi] = [__f64tou64rz, __f64tou64rz];

export const __floatdidf = cFunction({ value: exactLongLong }, double, (_, { value }) => Number(value));
export const __floatundidf = cFunction({ value: exactUlongLong }, double, (_, { value }) => Number(value));

/** The bits that a double would lose are gathered into one that it keeps, so that there is only one rounding. */
function toSingle(_: unknown, { value }: { value: bigint }): number {
  const isExact = BigInt(Number(value)) === value;
  return Math.fround(Number(isExact || (value & 0x7ffn) === 0n ? value : (value & ~0x7ffn) | 0x800n));
}

export const __floatdisf = cFunction({ value: exactLongLong }, float, toSingle);
export const __floatundisf = cFunction({ value: exactUlongLong }, float, toSingle);

const countOnes = (_: unknown, { value }: { value: number | bigint }): number =>
  value.toString(2).replaceAll("0", "").length;

export const __popcountsi2 = cFunction({ value: uint }, int, countOnes);
export const __popcountdi2 = cFunction({ value: exactUlongLong }, int, countOnes);
export const __ctzdi2 = cFunction({ value: exactUlongLong }, int, (_, { value }) => Math.log2(Number(value & -value)));
