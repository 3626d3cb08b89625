import type { Cpu, Memory } from "@pase/emulator";
import { type Bits, type CType, cTypedef, type Representation, shownAs, spelled } from "./type.ts";

const TWO_32 = 2 ** 32;

type Access<In, Out = In> = Omit<Representation<In, Out>, "passing" | "size" | "alignment">;

export const pointerSize = (bits: Bits): number => bits / 8;

function integer<T extends number | bigint>(
  spelling: string,
  bytes: number | typeof pointerSize,
  failure: T,
  access: Access<T>,
): CType<T> {
  const size = typeof bytes === "number" ? () => bytes : bytes;
  const declare = spelled(spelling);
  return { ...access, passing: "general", role: "integer", declare, size, alignment: size, failure, show: String };
}

export const signedChar = integer<number>("signed char", 1, -1, {
  load: (memory, address) => memory.i8(address),
  store: (memory, address, value) => memory.setU8(address, value & 0xff),
  fromRegister: (cpu, n) => (cpu.gprInt(n) << 24) >> 24,
  toRegister: (cpu, n, value) => cpu.setGprNumber(n, (value << 24) >> 24),
});

export const uchar = integer<number>("unsigned char", 1, -1, {
  load: (memory, address) => memory.u8(address),
  store: signedChar.store,
  fromRegister: (cpu, n) => cpu.gprInt(n) & 0xff,
  toRegister: (cpu, n, value) => cpu.setGprNumber(n, value & 0xff),
});

/** Plain `char` is unsigned on AIX. */
export const char: CType<number> = { ...uchar, declare: spelled("char") };

export const short = integer<number>("short", 2, -1, {
  load: (memory, address) => memory.i16(address),
  store: (memory, address, value) => memory.setU16(address, value & 0xffff),
  fromRegister: (cpu, n) => (cpu.gprInt(n) << 16) >> 16,
  toRegister: (cpu, n, value) => cpu.setGprNumber(n, (value << 16) >> 16),
});

export const ushort = integer<number>("unsigned short", 2, -1, {
  load: (memory, address) => memory.u16(address),
  store: short.store,
  fromRegister: (cpu, n) => cpu.gprInt(n) & 0xffff,
  toRegister: (cpu, n, value) => cpu.setGprNumber(n, value & 0xffff),
});

export const int = integer<number>("int", 4, -1, {
  load: (memory, address) => memory.i32(address),
  store: (memory, address, value) => memory.setU32(address, value >>> 0),
  fromRegister: (cpu, n) => cpu.gprInt(n),
  toRegister: (cpu, n, value) => cpu.setGprNumber(n, value | 0),
});

export const uint = integer<number>("unsigned int", 4, -1, {
  load: (memory, address) => memory.u32(address),
  store: int.store,
  fromRegister: (cpu, n) => cpu.gprInt(n) >>> 0,
  toRegister: (cpu, n, value) => cpu.setGprNumber(n, value >>> 0),
});

/** The upper word of a number, as two's complement. What 64 bits cannot hold becomes the largest value. */
const upperWord = (value: number, limit: number): number => Math.min(Math.floor(value / TWO_32), limit / TWO_32 - 1);
const lowerWord = (value: number, limit: number): number => (value >= limit ? 0xffff_ffff : value >>> 0);

function doublewordNumber(spelling: string, signed: boolean): CType<number> {
  const limit = signed ? 2 ** 63 : 2 ** 64;
  const join = (high: number, low: number): number => (signed ? high | 0 : high >>> 0) * TWO_32 + (low >>> 0);
  return integer<number>(spelling, 8, -1, {
    load: (memory, address) => join(memory.i32(address), memory.i32(address + 4)),
    store(memory, address, value) {
      memory.setU32(address, upperWord(value, limit) >>> 0);
      memory.setU32(address + 4, lowerWord(value, limit));
    },
    fromRegister: (cpu, n, memory) =>
      memory.bits === 32 ? join(cpu.gprInt(n), cpu.gprInt(n + 1)) : join(cpu.gprHigh(n), cpu.gprInt(n)),
    toRegister(cpu, n, value, memory) {
      if (memory.bits === 32) {
        cpu.setGprNumber(n, upperWord(value, limit) | 0);
        cpu.setGprNumber(n + 1, lowerWord(value, limit) | 0);
      } else setWideNumber(cpu, n, value, limit);
    },
  });
}

function setWideNumber(cpu: Cpu, n: number, value: number, limit: number): void {
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) cpu.setGprNumber(n, value);
  else cpu.setGpr(n, BigInt.asUintN(64, value >= limit ? BigInt(limit) - 1n : BigInt(value)));
}

/** `long long` as a number: exact up to 2^53, which is enough for sizes, offsets and times. */
export const longLong = doublewordNumber("long long", true);
export const ulongLong = doublewordNumber("unsigned long long", false);

/** `long` as a number: exact up to 2^53. */
export const long = integer<number>("long", pointerSize, -1, {
  load: (memory, address) => (memory.bits === 32 ? memory.i32(address) : longLong.load(memory, address)),
  store: (memory, address, value) => (memory.bits === 32 ? int : longLong).store(memory, address, value),
  fromRegister: (cpu, n) => cpu.gprNumber(n),
  toRegister: (cpu, n, value) => setWideNumber(cpu, n, value, 2 ** 63),
});

export const ulong = integer<number>("unsigned long", pointerSize, -1, {
  load: (memory, address) => memory.size(address),
  store: (memory, address, value) => (memory.bits === 32 ? uint : ulongLong).store(memory, address, value),
  fromRegister: (cpu, n) => cpu.gprSize(n),
  toRegister: (cpu, n, value) => setWideNumber(cpu, n, value, 2 ** 64),
});

function exactInteger(spelling: string, bytes: 8 | typeof pointerSize, signed: boolean): CType<bigint> {
  const width = (memory: Memory): number => (bytes === 8 ? 64 : memory.bits);
  const wrap = (value: bigint, bits: number): bigint =>
    signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
  return integer<bigint>(spelling, bytes, -1n, {
    load: (memory, address) => wrap(bytes === 8 ? memory.u64(address) : memory.word(address), width(memory)),
    store(memory, address, value) {
      if (bytes === 8) memory.setU64(address, BigInt.asUintN(64, value));
      else memory.setWord(address, BigInt.asUintN(memory.bits, value));
    },
    fromRegister(cpu, n, memory) {
      if (width(memory) === memory.bits) return wrap(cpu.gpr(n), memory.bits);
      return wrap((cpu.gpr(n) << 32n) | BigInt(cpu.gprInt(n + 1) >>> 0), 64);
    },
    toRegister(cpu, n, value, memory) {
      if (width(memory) === memory.bits) return cpu.setGpr(n, BigInt.asUintN(64, wrap(value, memory.bits)));
      cpu.setGprNumber(n, Number(BigInt.asIntN(32, value >> 32n)));
      cpu.setGprNumber(n + 1, Number(BigInt.asIntN(32, value)));
    },
  });
}

/** For when every bit matters, as in the result of `strtol`. These are slower than the number forms. */
export const exactLong = exactInteger("long", pointerSize, true);
export const exactUlong = exactInteger("unsigned long", pointerSize, false);
export const exactLongLong = exactInteger("long long", 8, true);
export const exactUlongLong = exactInteger("unsigned long long", 8, false);

export const double: CType<number> = {
  passing: "float",
  role: "float",
  declare: spelled("double"),
  size: () => 8,
  alignment: () => 8,
  laterAlignment: 4,
  load: (memory, address) => memory.f64(address),
  store: (memory, address, value) => memory.setF64(address, value),
  fromRegister: (cpu, n) => cpu.fpr(n),
  toRegister: (cpu, n, value) => cpu.setFpr(n, value),
  show: String,
};

/** AIX's `long double` is a `double` under another name. */
export const longDouble: CType<number> = { ...double, declare: spelled("long double") };

export const float: CType<number> = {
  ...double,
  declare: spelled("float"),
  size: () => 4,
  alignment: () => 4,
  load: (memory, address) => memory.f32(address),
  store: (memory, address, value) => memory.setF32(address, value),
  toRegister: (cpu, n, value) => cpu.setFpr(n, Math.fround(value)),
};

export interface Complex {
  re: number;
  im: number;
}

/** `double _Complex` and its kin: the two parts travel as two arguments of the real type. */
export function complexOf(part: CType<number>): CType<Complex> {
  const step = part.size(64);
  return {
    ...part,
    failure: undefined,
    floatRegisters: 2,
    declare: spelled(`${part.declare("", 64)} _Complex`),
    size: () => 2 * step,
    load: (memory, address) => ({ re: part.load(memory, address), im: part.load(memory, address + step) }),
    store(memory, address, { re, im }) {
      part.store(memory, address, re);
      part.store(memory, address + step, im);
    },
    fromRegister: (cpu, n) => ({ re: cpu.fpr(n), im: cpu.fpr(n + 1) }),
    toRegister(cpu, n, { re, im }, memory) {
      part.toRegister(cpu, n, re, memory);
      part.toRegister(cpu, n + 1, im, memory);
    },
    show: ({ re, im }) => `${re}${im < 0 ? "" : "+"}${im}i`,
  };
}

const nothing = (): undefined => undefined;

export const cVoid: CType<undefined, void> = {
  passing: "none",
  role: "none",
  declare: spelled("void"),
  size: () => 0,
  alignment: () => 1,
  load: nothing,
  store: nothing,
  fromRegister: nothing,
  toRegister: nothing,
  show: () => "",
};

/** The result of a function that does not come back, such as `exit`. */
export const noReturn: typeof cVoid = { ...cVoid, declare: spelled("__attribute__((__noreturn__)) void") };

export const hex = (base: CType<number>): CType<number> =>
  shownAs(base, (value) => (value < 0 ? String(value) : `0x${value.toString(16)}`));
export const octal = (base: CType<number>): CType<number> =>
  shownAs(base, (value) => (value <= 0 ? String(value) : `0${value.toString(8)}`));

export const size_t: CType<number> = { ...cTypedef("size_t", ulong), role: "length" };
export const ssize_t = cTypedef("ssize_t", long);
