/** An instruction word's meaning, built once however often the word occurs, with what the translator asks of it. */
import { Builder, type Mode } from "../isa/builder.ts";
import { decode } from "../isa/decode.ts";
import { FIELDS, type FieldName, fieldOf } from "../isa/fields.ts";
import type { Instruction, Operands } from "../isa/instruction.ts";
import type { Branch, Statement } from "../isa/statement.ts";
import { LARGEST_DISPLACEMENT } from "../memory/access-code.ts";
import { Slot } from "../slots.ts";
import { Op } from "../wasm/function-writer.ts";
import { constantOfBits, type I32, isConstant, Kind, type Value } from "../wasm/value.ts";

/** What an address or a pointer is a constant away from. `displacementOf` gives the constant. */
export function baseOf(value: Value, bits: number): Value {
  const inner = summand(value, bits);
  return inner ? baseOf(inner, bits) : value;
}

export function displacementOf(value: Value, bits: number): number {
  const inner = summand(value, bits);
  return inner ? displacementOf(inner, bits) + (value.b?.low ?? 0) : 0;
}

function summand({ kind, code, a, b }: Value, bits: number): Value | undefined {
  if (kind !== Kind.operator) return undefined;
  if (code === Op.i64Add) return b?.kind === Kind.constant && b.high === b.low >> 31 ? a : undefined;
  return bits === 32 && code === Op.i64ExtendU && a?.kind === Kind.operator && a.code === Op.i32Wrap ? a.a : undefined;
}

/** The general register that a value is a small displacement from, or -1. */
export function baseRegisterOf(value: Value, bits: number): number {
  const base = baseOf(value, bits);
  const isRegister = base.kind === Kind.register && !base.a && !base.pinned && base.code < Slot.lr;
  return isRegister && Math.abs(displacementOf(value, bits)) <= LARGEST_DISPLACEMENT ? base.code : -1;
}

export class Decoded {
  readonly word: number;
  readonly statements: readonly Statement[];
  branch: Branch | undefined = undefined;
  /** The slots that it reads and writes, as far as the word names them. */
  readonly reads: number[];
  readonly writes: number[] = [];
  /** A bit for each general register in `writes`. */
  gprsWritten = 0;
  /** Whether it runs other code, after which nothing is known. */
  callsOut = false;
  /** Whether it always stops, so that nothing follows it. */
  halts = false;
  /** The register that its accesses are based on, or -1, and the bytes that they cover from there. */
  base = -1;
  low = 0;
  high = 0;
  stores = false;
  /** The register that it adds a constant to, or -1, and the constant. */
  stepped = -1;
  step = 0;

  constructor(word: number, { operands, meaning }: Instruction, mode: Mode) {
    const fields: Partial<Record<FieldName, I32>> = {};
    for (let i = 0; i < operands.length; i++) {
      const number = fieldOf(FIELDS[operands[i]], word);
      fields[operands[i]] = constantOfBits("i32", number, number >> 31);
    }
    const cpu = new Builder(mode);
    meaning(cpu, fields as Operands<FieldName>);
    this.word = word;
    this.statements = cpu.finish();
    this.survey(this.statements, mode.bits, true);
    this.reads = cpu.slotsRead;
  }

  private survey(statements: readonly Statement[], bits: number, always: boolean): void {
    for (let i = 0; i < statements.length; i++) {
      const statement = statements[i];
      switch (statement.kind) {
        case "write":
          if (statement.index) this.callsOut = true;
          else if (statement.slot < Slot.lr) this.writeGpr(statement.slot, statement.value, bits, always);
          this.writes.push(statement.slot);
          break;
        case "compute":
          if (statement.value.kind === Kind.load) this.access(statement.value.a as Value, statement.value.low, bits);
          break;
        case "store":
          this.access(statement.address, statement.size, bits);
          this.stores = true;
          break;
        case "when":
          this.survey(statement.yes, bits, false);
          this.survey(statement.no, bits, false);
          break;
        case "halt":
          this.halts ||= always && isConstant(statement.condition);
          break;
        case "branch":
          this.branch = statement;
          this.callsOut ||= statement.links.low !== 0;
          break;
        default:
          this.callsOut = true;
      }
    }
  }

  private writeGpr(gpr: number, value: Value, bits: number, always: boolean): void {
    this.gprsWritten |= 1 << gpr;
    if (!always || baseRegisterOf(value, bits) !== gpr) return;
    this.stepped = gpr;
    this.step = displacementOf(value, bits);
  }

  private access(address: Value, size: number, bits: number): void {
    const base = baseRegisterOf(address, bits);
    if (base < 0) return;
    const displacement = displacementOf(address, bits);
    this.low = this.base < 0 ? displacement : Math.min(this.low, displacement);
    this.high = this.base < 0 ? displacement + size : Math.max(this.high, displacement + size);
    this.base = base;
  }
}

const CACHE_LIMIT = 100_000;

/** The meanings of words in one mode. */
export class Decoder {
  readonly mode: Mode;
  private readonly cache = new Map<number, Decoded>();

  constructor(mode: Mode) {
    this.mode = mode;
  }

  decode(word: number): Decoded | undefined {
    const cached = this.cache.get(word);
    if (cached) return cached;
    const entry = decode(word);
    if (!entry) return undefined;
    if (this.cache.size >= CACHE_LIMIT) this.cache.clear();
    const decoded = new Decoded(word, entry, this.mode);
    this.cache.set(word, decoded);
    return decoded;
  }
}
