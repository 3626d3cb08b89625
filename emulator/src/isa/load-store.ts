/** Fixed-point loads and stores, reservations and cache control. */
import { Condition } from "../slots.ts";
import { ACCESS, type Access } from "../wasm/access.ts";
import { i32, i64 } from "../wasm/operators.ts";
import { i64x2 } from "../wasm/simd.ts";
import { type I32, type I64, select } from "../wasm/value.ts";
import type { Builder } from "./builder.ts";
import type { FieldName } from "./fields.ts";
import { D, DS, type Encoding, withBits, X } from "./forms.ts";
import { type Instruction, instruction } from "./instruction.ts";
import { Halt } from "./statement.ts";

/** Moves one register to or from an address. */
export type Transfer = (cpu: Builder, register: I32, address: I64) => void;

/** The encodings of one load or store in each way of addressing that it has. */
export interface Addressing {
  readonly displaced?: Encoding;
  readonly displacedUpdate?: Encoding;
  readonly indexed?: Encoding;
  readonly indexedUpdate?: Encoding;
}

/** The usual four: two neighbouring primary opcodes, and two extended opcodes 32 apart. */
export const allFour = (primary: number, opcode: number): Addressing => ({
  displaced: D(primary),
  displacedUpdate: D(primary + 1),
  indexed: X(31, opcode),
  indexedUpdate: X(31, opcode + 32),
});

/** Declares `stem`, `stem`u, `stem`x and `stem`ux, as far as they exist. */
export function addressed(stem: string, moved: FieldName, addressing: Addressing, transfer: Transfer): Instruction[] {
  const entries: Instruction[] = [];
  const add = (suffix: string, encoding: Encoding | undefined, isIndexed: boolean, updates: boolean): void => {
    if (!encoding) return;
    const base = updates ? "ra" : "ra0";
    const offset = isIndexed ? "rb" : encoding.mask & 3 ? "ds" : "d";
    const operands: FieldName[] = isIndexed ? [moved, base, offset] : [moved, offset, base];
    const entry = instruction(stem + suffix, encoding, operands, (cpu, fields) => {
      const address = (isIndexed ? cpu.indexed : cpu.displaced).call(cpu, fields[base], fields[offset]);
      transfer(cpu, fields[moved], address);
      if (updates) cpu.setGpr(fields[base], cpu.address(address));
    });
    entries.push(entry);
  };
  add("", addressing.displaced, false, false);
  add("u", addressing.displacedUpdate, false, true);
  add("x", addressing.indexed, true, false);
  add("ux", addressing.indexedUpdate, true, true);
  return entries;
}

const same = (value: I64): I64 => value;

const load = (stem: string, addressing: Addressing, how: Access<"i64">, convert = same): Instruction[] =>
  addressed(stem, "rt", addressing, (cpu, rt, address) => cpu.setGpr(rt, convert(cpu.load(how, address))));

const store = (stem: string, addressing: Addressing, how: Access<"i64">, convert = same): Instruction[] =>
  addressed(stem, "rs", addressing, (cpu, rs, address) => cpu.store(how, address, convert(cpu.gpr(rs))));

const indexed = (opcode: number): Addressing => ({ indexed: X(31, opcode) });

function reverseWord(value: I32): I32 {
  return i32.or(i32.rotl(i32.and(value, 0xff00ff00), 8), i32.rotl(i32.and(value, 0x00ff00ff), 24));
}

const reverse2 = (value: I64): I64 => i64.or(i64.shl(i64.and(value, 0xff), 8), i64.and(i64.shrU(value, 8), 0xff));
const reverse4 = (value: I64): I64 => i64.extendU(reverseWord(i32.wrap(value)));
const reverse8 = (value: I64): I64 => i64.or(i64.shl(reverse4(value), 32), reverse4(i64.shrU(value, 32)));

/** Each register from `first` to 31, with the address of its word. */
function eachToLast(cpu: Builder, first: I32, base: I32, d: I32, move: (register: number, address: I64) => void): void {
  for (let register = 0; register < 32; register++) {
    const offset = i32.add(d, i32.shl(i32.sub(register, first), 2));
    cpu.when(i32.leU(first, register), () => move(register, cpu.displaced(base, offset)));
  }
}

/** A string fills registers four bytes each from the left, going round from 31 to 0. */
function moveString(cpu: Builder, first: I32, start: I64, length: I32, limit: number, isLoad: boolean): void {
  for (let offset = 0; offset < limit; offset += 4) {
    const register = i32.and(i32.add(first, offset / 4), 31);
    const at = i64.add(start, offset);
    const whole = (): void => {
      if (isLoad) cpu.setGpr(register, cpu.load(ACCESS.u32, at));
      else cpu.store(ACCESS.u32, at, cpu.gpr(register));
    };
    cpu.when(i32.geU(length, offset + 4), whole);
  }
  const register = i32.and(i32.add(first, i32.shrU(length, 2)), 31);
  const tail = i64.add(start, i64.extendU(i32.and(length, ~3)));
  for (const count of [1, 2, 3]) {
    cpu.when(i32.eq(i32.and(length, 3), count), () => {
      let value = i64.of(0);
      for (let i = 0; i < count; i++) {
        if (isLoad) value = i64.or(value, i64.shl(cpu.load(ACCESS.u8, i64.add(tail, i)), 24 - 8 * i));
        else cpu.store(ACCESS.u8, i64.add(tail, i), i64.shrU(cpu.gpr(register), 24 - 8 * i));
      }
      if (isLoad) cpu.setGpr(register, value);
    });
  }
}

const immediateLength = (nb: I32): I32 => select(nb, nb, 32);

function aligned(cpu: Builder, address: I64, size: number): I64 {
  cpu.haltIf(i32.and(i32.wrap(address), size - 1), Halt.alignment, cpu.address(address));
  return address;
}

const loadPair: Transfer = (cpu, rt, address) => {
  const pair = cpu.load(ACCESS.v128, address);
  cpu.setGpr(i32.and(rt, 30), i64x2.extract(pair, 1));
  cpu.setGpr(i32.or(rt, 1), i64x2.extract(pair, 0));
};

const storePair: Transfer = (cpu, rs, address) =>
  cpu.store(ACCESS.v128, address, i64x2.replace(i64x2.splat(cpu.gpr(i32.or(rs, 1))), 1, cpu.gpr(i32.and(rs, 30))));

/** Threads share one host thread and lose their reservation at a switch, so no other store need clear it. */
function reserved(letter: string, loadOpcode: number, storeOpcode: number, how: Access<"i64"> | "pair"): Instruction[] {
  const size = how === "pair" ? 16 : how.size;
  const token = (cpu: Builder, address: I64): I64 => i64.add(cpu.address(address), 1);
  return [
    instruction(`l${letter}arx`, X(31, loadOpcode), ["rt", "ra0", "rb", "eh"], (cpu, { rt, ra0, rb }) => {
      const address = aligned(cpu, cpu.indexed(ra0, rb), size);
      if (how === "pair") loadPair(cpu, rt, address);
      else cpu.setGpr(rt, cpu.load(how, address));
      cpu.set("reservation", token(cpu, address));
    }),
    instruction(
      `st${letter}cx.`,
      withBits(X(31, storeOpcode), 31, 1, 1),
      ["rs", "ra0", "rb"],
      (cpu, { rs, ra0, rb }) => {
        const address = aligned(cpu, cpu.indexed(ra0, rb), size);
        const holds = i64.eq(cpu.doubleword("reservation"), token(cpu, address));
        cpu.when(holds, () => (how === "pair" ? storePair(cpu, rs, address) : cpu.store(how, address, cpu.gpr(rs))));
        cpu.setCrField(0, i32.or(i32.mul(holds, Condition.eq), cpu.word("summaryOverflow")));
        cpu.set("reservation", 0);
      },
    ),
  ];
}

const CACHE_LINE = 128;

/** Memory is always coherent here: a store into translated code discards the translation at once. */
const hint = (mnemonic: string, encoding: Encoding, ...operands: FieldName[]): Instruction =>
  instruction(mnemonic, encoding, operands, () => {});

/** These have nothing to do either, but fault as a load does. */
const flush = (mnemonic: string, opcode: number, ...rest: FieldName[]): Instruction =>
  instruction(mnemonic, X(31, opcode), ["ra0", "rb", ...rest], (cpu, { ra0, rb }) => {
    cpu.load(ACCESS.u8, cpu.indexed(ra0, rb));
  });

export const LOAD_STORE: Instruction[] = [
  ...load("lbz", allFour(34, 87), ACCESS.u8),
  ...load("lhz", allFour(40, 279), ACCESS.u16),
  ...load("lha", allFour(42, 343), ACCESS.s16),
  ...load("lwz", allFour(32, 23), ACCESS.u32),
  ...load("lwa", { displaced: DS(58, 2), indexed: X(31, 341), indexedUpdate: X(31, 373) }, ACCESS.s32),
  ...load("ld", { ...allFour(58, 21), displaced: DS(58, 0), displacedUpdate: DS(58, 1) }, ACCESS.u64),
  ...store("stb", allFour(38, 215), ACCESS.u8),
  ...store("sth", allFour(44, 407), ACCESS.u16),
  ...store("stw", allFour(36, 151), ACCESS.u32),
  ...store("std", { ...allFour(62, 149), displaced: DS(62, 0), displacedUpdate: DS(62, 1) }, ACCESS.u64),
  ...load("lhbr", indexed(790), ACCESS.u16, reverse2),
  ...load("lwbr", indexed(534), ACCESS.u32, reverse4),
  ...load("ldbr", indexed(532), ACCESS.u64, reverse8),
  ...store("sthbr", indexed(918), ACCESS.u16, reverse2),
  ...store("stwbr", indexed(662), ACCESS.u32, reverse4),
  ...store("stdbr", indexed(660), ACCESS.u64, reverse8),
  instruction("lq", D(56), ["rt", "dq", "ra0"], (cpu, { rt, dq, ra0 }) => loadPair(cpu, rt, cpu.displaced(ra0, dq))),
  ...addressed("stq", "rs", { displaced: DS(62, 2) }, storePair),

  instruction("lmw", D(46), ["rt", "d", "ra0"], (cpu, { rt, d, ra0 }) =>
    eachToLast(cpu, rt, ra0, d, (register, address) => cpu.setGpr(register, cpu.load(ACCESS.u32, address))),
  ),
  instruction("stmw", D(47), ["rs", "d", "ra0"], (cpu, { rs, d, ra0 }) =>
    eachToLast(cpu, rs, ra0, d, (register, address) => cpu.store(ACCESS.u32, address, cpu.gpr(register))),
  ),
  instruction("lswi", X(31, 597), ["rt", "ra0", "nb"], (cpu, { rt, ra0, nb }) =>
    moveString(cpu, rt, cpu.base(ra0), immediateLength(nb), 32, true),
  ),
  instruction("stswi", X(31, 725), ["rs", "ra0", "nb"], (cpu, { rs, ra0, nb }) =>
    moveString(cpu, rs, cpu.base(ra0), immediateLength(nb), 32, false),
  ),
  instruction("lswx", X(31, 533), ["rt", "ra0", "rb"], (cpu, { rt, ra0, rb }) =>
    moveString(cpu, rt, cpu.indexed(ra0, rb), cpu.word("xerRest"), 124, true),
  ),
  instruction("stswx", X(31, 661), ["rs", "ra0", "rb"], (cpu, { rs, ra0, rb }) =>
    moveString(cpu, rs, cpu.indexed(ra0, rb), cpu.word("xerRest"), 124, false),
  ),

  ...reserved("b", 52, 694, ACCESS.u8),
  ...reserved("h", 116, 726, ACCESS.u16),
  ...reserved("w", 20, 150, ACCESS.u32),
  ...reserved("d", 84, 214, ACCESS.u64),
  ...reserved("q", 276, 182, "pair"),

  instruction("dcbz", X(31, 1014), ["ra0", "rb"], (cpu, { ra0, rb }) => {
    const line = i64.and(cpu.indexed(ra0, rb), -CACHE_LINE);
    const zeros = i64x2.splat(0);
    for (let offset = 0; offset < CACHE_LINE; offset += 16) cpu.store(ACCESS.v128, i64.add(line, offset), zeros);
  }),
  hint("dcbt", X(31, 278), "ra0", "rb", "th"),
  hint("dcbtst", X(31, 246), "ra0", "rb", "th"),
  flush("dcbst", 54),
  flush("dcbf", 86, "th"),
  flush("icbi", 982),
  hint("icbt", X(31, 22), "th", "ra0", "rb"),
  hint("sync", X(31, 598), "th"),
  hint("eieio", X(31, 854)),
  hint("isync", X(19, 150)),
  // POWER8 keeps these opcodes as no-ops, so that code which guards its return addresses on POWER10 runs anywhere.
  ...["hashstp", "hashchkp", "hashst", "hashchk"].map((name, i) => hint(name, X(31, 658 + 32 * i), "rb", "dw", "ra")),
];
