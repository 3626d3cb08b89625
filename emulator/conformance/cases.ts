/** Makes random test cases for any entry of the table, from its operands and from what its meaning does. */
import { ENABLES, FEX, RN, summarize, VX } from "../src/float/fpscr.ts";
import { Builder } from "../src/isa/builder.ts";
import { assemble, encode } from "../src/isa/encode.ts";
import { FIELDS, type FieldName, fieldCode, fieldOf, type Role } from "../src/isa/fields.ts";
import type { Instruction, Operands } from "../src/isa/instruction.ts";
import type { Statement } from "../src/isa/statement.ts";
import { Vscr } from "../src/isa/vector/elements.ts";
import { Kind, Value } from "../src/wasm/value.ts";
import { END, type Layout } from "./batch.ts";
import { type Content, integerBits, type Random, vectorBits } from "./random.ts";
import { FIELD, State } from "./state.ts";

/** The fields of one word. Those that its instruction lacks are undefined. */
export type Fields = Record<FieldName, number>;

export interface Form {
  readonly entry: Instruction;
  readonly fields: Fields;
  readonly word: number;
}

export interface Effects {
  readonly accessesMemory: boolean;
  readonly branches: boolean;
  readonly halts: boolean;
}

export function effectsOf({ operands, meaning }: Instruction): Effects {
  const cpu = new Builder({ bits: 64, exact: true, hasFusedMultiplyAdd: false });
  const word = new Value(Kind.local, "i32", 0);
  meaning(
    cpu,
    Object.fromEntries(operands.map((name) => [name, fieldCode(FIELDS[name], word)])) as Operands<FieldName>,
  );
  const flatten = (list: Statement[]): Statement[] =>
    list.flatMap((next) => (next.kind === "when" ? flatten([...next.yes, ...next.no]) : [next]));
  const all = flatten(cpu.finish());
  return {
    accessesMemory: all.some(
      (next) => next.kind === "store" || (next.kind === "compute" && next.value.kind === Kind.load),
    ),
    branches: all.some((next) => next.kind === "branch"),
    halts: all.some((next) => next.kind === "halt"),
  };
}

const isSingleBit = (mask: number): boolean => mask !== 0 && (mask & (mask - 1)) === 0;
const isAmong = (register: number, first: number, count: number): boolean => ((register - first) & 31) < count;

/** The forms whose effect the architecture leaves open. */
const INVALID_FORMS: [RegExp, (fields: Fields) => boolean][] = [
  [/^(l|st)[a-z]+ux?$/, ({ ra, rt }) => ra === 0 || ra === rt],
  [/^(l|st)(q|fdp)/, ({ rt, rs, frt, frs }) => ((rt ?? rs ?? frt ?? frs) & 1) === 1],
  [/^lq/, ({ rt, ra0, rb }) => rt === ra0 || rt === rb],
  [/^lmw$/, ({ rt, ra0 }) => ra0 >= rt],
  [/^lswi$/, ({ rt, ra0, nb }) => isAmong(ra0, rt, Math.ceil((nb || 32) / 4))],
  // Cases give these a length of up to 16 bytes.
  [/^lswx$/, ({ rt, ra0, rb }) => isAmong(ra0, rt, 4) || isAmong(rb, rt, 4)],
  [/^m[ft]ocrf$/, ({ fxm }) => !isSingleBit(fxm)],
  [/^bcctr$/, ({ bo }) => (bo & 4) === 0],
  [/^(sync|dcbf)$/, ({ th }) => th > 1],
  // These are valid, but qemu-user raises a signal for an enabled exception, which AIX by default does not.
  [/^mtfsfi$/, ({ fpscrField, u }) => ((u << (28 - 4 * fpscrField)) & ENABLES) !== 0],
  [/^mtfsb1$/, ({ fpscrBit }) => ((1 << (31 - fpscrBit)) & ENABLES) !== 0],
];

/** How far a branch may go either way, in words. */
const REACH = 3;

function randomField(name: FieldName, random: Random, earlier: Map<Role, number>): number {
  const field = FIELDS[name];
  const { role } = field;
  const any = fieldOf(field, random.word());
  if (role === "flag") return name === "aa" ? +random.oneIn(8) : any;
  if (role === "target") return 4 * random.between(1, REACH) * random.pick([1, -1]);
  if (role === "number" || role === "displacement") {
    const [lastBit, width] = field.pieces[0];
    const edge = random.pick([0, -1, 1 << (32 - lastBit - width), 1 << (31 - lastBit), ~(1 << (31 - lastBit))]);
    return random.oneIn(3) ? fieldOf(field, edge) : any;
  }
  // One register often plays two parts, and register 0 is special as a base.
  const file = role === "base" ? "gpr" : role;
  const number = random.oneIn(5) ? (earlier.get(file) ?? any) : role === "base" && random.oneIn(10) ? 0 : any;
  earlier.set(file, number);
  return number;
}

/** A valid form of an instruction, with any of the fields in `fixed` as given there. */
export function randomForm(entry: Instruction, random: Random, fixed: Partial<Fields> = {}): Form {
  const rules = INVALID_FORMS.filter(([pattern]) => pattern.test(entry.mnemonic));
  for (;;) {
    const earlier = new Map<Role, number>();
    const values = entry.operands.map((name) => [name, fixed[name] ?? randomField(name, random, earlier)]);
    const fields = Object.fromEntries(values) as Fields;
    if (!rules.some(([, isInvalid]) => isInvalid(fields))) return { entry, fields, word: encode(entry, fields) };
  }
}

/** TAR and the reservation are not part of a state, so neighbouring instructions set and show them. */
export function programFor({ entry, fields, word }: Form, effects: Effects, random: Random): number[] {
  const { mnemonic } = entry;
  const setTar = mnemonic.endsWith("tar") ? [assemble("mttar", TAR_SOURCE)] : [];
  if (effects.branches) {
    const landings = new Array<number>(REACH).fill(END);
    return [setTar[0] ?? assemble("ori", 0, 0, 0), assemble("b", 4 * (REACH + 1)), ...landings, word, ...landings];
  }
  if (mnemonic === "mttar") return [word, assemble("mftar", TAR_SOURCE)];
  const size = /^st(.)cx\.$/.exec(mnemonic)?.[1];
  if (size && !random.oneIn(4)) {
    const spare = [2, 4, 6].find((n) => ![fields.ra0, fields.rb].some((used) => used >> 1 === n >> 1)) ?? 0;
    return [assemble(`l${size}arx`, spare, fields.ra0, fields.rb), word, ...(random.oneIn(3) ? [word] : [])];
  }
  return [...setTar, word];
}

const TAR_SOURCE = 12;
/** The place of a branch in its program, in words. */
const BRANCH_INDEX = REACH + 2;

/** What makes telling operands, by the first pattern that fits. Other instructions get integers of every width. */
const CONTENTS_BY_MNEMONIC: [RegExp, Content[]][] = [
  [/^bcd/, ["packedDecimal", "packedDecimal", "packedDecimal", "bytes"]],
  [/^(fcfid|x.cv[su]xd)/, ["doublewords"]],
  [/^(vcf|xvcv[su]xw)/, ["words"]],
  [/^(frsp|xsrsp|x.cvdp|stfs|stxssp)/, ["doubles", "doubles", "widenedSingles"]],
  [/^(xv.*sp|xscvsp|v.*fp$|vrfi|vct|lfs|lxssp)/, ["singles"]],
  [/^f.*s$/, ["widenedSingles"]],
  [/^xs.*sp$/, ["widenedSingles", "widenedSingles", "doubles"]],
  [/^(f|x[sv])/, ["doubles"]],
];

const VSR_BASE: Partial<Record<Role, number>> = { fpr: 0, vsr: 0, vr: 32 };

/** Every register random, in a state that a program could reach. No floating-point exception is enabled. */
export function randomState(random: Random, windowSize: number): State {
  const state = State.blank(windowSize);
  random.fill(state.view);
  const status = random.oneIn(2) ? 0 : random.word() & random.word() & ~(ENABLES | RN | VX | FEX | NON_IEEE);
  state.setWord(FIELD.FPSCR, summarize(status) | (random.oneIn(3) ? random.between(1, RN) : 0));
  state.setWord(FIELD.VSCR, (random.oneIn(4) ? Vscr.nonJava : 0) | (random.oneIn(4) ? Vscr.saturated : 0));
  state.setWord(FIELD.XER, (random.word() & 0xe000_0000) | random.below(17));
  return state;
}

const NON_IEEE = 4;

function setOperands(state: State, { entry, fields }: Form, content: Content, random: Random): void {
  let [scalar, vector] = [integerBits(random, 64), vectorBits(random, content)];
  for (const name of entry.operands) {
    const { role } = FIELDS[name];
    const base = VSR_BASE[role];
    // Operands are often equal, or nearly so.
    if (role === "gpr" || role === "base") {
      scalar = random.oneIn(6) ? scalar ^ random.pick([0n, 1n, 1n << 32n, -1n]) : integerBits(random, 64);
      if (random.oneIn(4)) scalar = (random.bits(32) << 32n) | integerBits(random, 32);
      state.setGpr(fields[name], scalar);
    } else if (base !== undefined) {
      vector = random.oneIn(6) ? vector ^ random.pick([0n, 0n, 1n << 127n, 1n << 96n]) : vectorBits(random, content);
      state.setVsr(base + fields[name], vector);
    }
  }
}

/** Sets the address registers so that an access lies in the window, often across its page boundary. */
function aim(state: State, { entry, fields }: Form, layout: Layout, random: Random, isWide: boolean): void {
  const { ra, ra0, rb, d, ds, dq } = fields;
  const base = ra ?? (ra0 || undefined);
  const offset = layout.windowSize / 2 + random.pick([random.between(-16, 16), random.between(-128, 96)]);
  const alignment = /arx$|cx\.$|^(l|st)q$/.test(entry.mnemonic)
    ? random.pick([16, 16, 16, 16, 1])
    : random.pick([1, 4, 16]);
  const target = layout.window + BigInt(offset & -alignment) + (isWide ? random.bits(32) << 32n : 0n);
  if (rb === undefined) {
    if (base !== undefined) state.setGpr(base, target - BigInt(d ?? ds ?? dq ?? 0));
  } else if (base === undefined) state.setGpr(rb, target);
  else if (base === rb) state.setGpr(rb, target >> 1n);
  else state.setGpr(base, target - state.gpr(rb));
}

export interface Setting {
  readonly layout: Layout;
  /** Where the program starts. */
  readonly entry: bigint;
  /** Whether the upper words of addresses are ignored, and so may hold anything. */
  readonly ignoresUpperWords: boolean;
}

export function stateFor(form: Form, effects: Effects, setting: Setting, random: Random): State {
  const { mnemonic } = form.entry;
  const { layout, ignoresUpperWords } = setting;
  const state = randomState(random, layout.windowSize);
  const fitting = CONTENTS_BY_MNEMONIC.find(([pattern]) => pattern.test(mnemonic))?.[1];
  const content = random.pick<Content>(fitting ?? ["bytes", "halfwords", "words", "doublewords"]);
  setOperands(state, form, content, random);
  if (effects.accessesMemory) {
    aim(state, form, layout, random, ignoresUpperWords);
    if (fitting)
      for (let at = 0; at < layout.windowSize; at += 16) state.setWindowQuadword(at, vectorBits(random, content));
  }
  if (effects.branches) {
    const landing = (): bigint => {
      const index = BRANCH_INDEX + random.between(1, REACH) * random.pick([1, -1]);
      return setting.entry + BigInt(4 * index + random.below(4)) + (ignoresUpperWords ? random.bits(32) << 32n : 0n);
    };
    state.setGpr(TAR_SOURCE, landing());
    state.setDoubleword(FIELD.LR, landing());
    state.setDoubleword(FIELD.CTR, mnemonic === "bcctr" ? landing() : random.pick([0n, 1n, 2n, 1n + (1n << 32n)]));
  }
  if (mnemonic === "mtfsf") {
    const at = FIELD.VSR + 16 * form.fields.frb;
    state.setDoubleword(at, BigInt((random.word() & ~(ENABLES | NON_IEEE)) >>> 0));
  }
  if (mnemonic === "cbcdtd")
    state.setGpr(form.fields.rs, BigInt(`0x${Array.from({ length: 16 }, () => random.below(10)).join("")}`));
  // These are defined only when every byte holds the same count.
  if (mnemonic === "vsl" || mnemonic === "vsr") state.vsr(32 + form.fields.vrb).fill(random.below(256));
  return state;
}
