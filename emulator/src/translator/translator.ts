import { Exit, Mark } from "../codegen/protocol.ts";
import type { CoreExports } from "../interpreter/core.ts";
import type { Address } from "../memory/address-space.ts";
import { PAGE_BITS } from "../memory/layout.ts";
import type { Memory } from "../memory/memory.ts";
import { compileBatch } from "./batch.ts";
import { Care, Doubt } from "./care.ts";
import { type CodeView, discover, UNIT_LIMIT } from "./discovery.ts";
import { engine } from "./engine.ts";
import { Heat } from "./heat.ts";
import type { Jumps } from "./jumps.ts";
import { Linker, markAddress, type Unit } from "./linker.ts";
import { ProgramText } from "./program-text.ts";
import { type SharedCode, sharedCode } from "./shared-code.ts";
import type { StoredCode } from "./stored-code.ts";
import { indexIn, translateUnit, type UnitCode } from "./unit-code.ts";

/** A unit that begins inside a function copies no other that is larger than this, but jumps to it. */
const SHARED_LIMIT = 400;
/** Even a test's threshold stops forcing a unit that keeps coming back. */
const FORCED_GENERATIONS = 6;

/** A translation that is earning its keep: a new unit, or a better one in the place of `replaces`. */
interface Plan {
  readonly upper: number;
  readonly entries: number[];
  readonly care: Care;
  readonly replaces: UnitCode | undefined;
  heatToGo: number;
}

interface Settings extends Readonly<Record<"isForced" | "exact" | "mayFuse", boolean>> {
  /** Where the process began, which says what program it runs. */
  readonly origin: Address;
}

/** Decides what to translate, and when. */
export class Translator {
  readonly statistics = { instructionsTranslated: 0, units: 0, modules: 0, translationMilliseconds: 0 };
  private readonly memory: Memory;
  private readonly linker: Linker;
  private readonly text: ProgramText;
  private stored: StoredCode | undefined;
  private hasLookedInStore = false;
  private readonly jumps: Jumps;
  /** By root. */
  private readonly plans = new Map<number, Plan>();
  private readonly ready = new Set<Plan>();
  /** Tests choose their own threshold, and want neither waiting nor other processes' code. */
  private readonly isForced: boolean;
  private readonly mayFuse: boolean;
  private readonly origin: Address;
  private heatPerInstruction: number = Heat.perInstruction;
  private reports = 0;
  private reportsWaited = 0;
  private exact: boolean;

  constructor(memory: Memory, core: CoreExports, jumps: Jumps, { isForced, exact, mayFuse, origin }: Settings) {
    this.origin = origin;
    this.memory = memory;
    this.linker = new Linker(memory, core);
    this.text = new ProgramText(memory);
    this.jumps = jumps;
    this.isForced = isForced;
    this.exact = exact;
    this.mayFuse = mayFuse;
  }

  /** The interpreter has spent a report's worth of heat from an address, which carries the `Exit` that led there. */
  hot(upper: number, addressAndExit: number): void {
    const exit = addressAndExit & 3;
    const address = addressAndExit & ~3;
    if (exit === Exit.budget || this.text.wordAt(upper, address) === undefined) return;
    const started = performance.now();
    if (exit === Exit.elsewhere) this.wantCode(upper, address);
    else this.wantCare(exit, address);
    if (!this.hasLookedInStore && ++this.reports > Heat.reportsBeforeStore) this.takeStored();
    if (this.ready.size > 0 && (this.isForced || ++this.reportsWaited > Heat.patience)) {
      engine.tuning?.setTranslating(true);
      this.translateReady();
      engine.tuning?.setTranslating(false);
    }
    this.statistics.translationMilliseconds += performance.now() - started;
  }

  forgetPage(page: number): void {
    for (const unit of this.linker.unitsNear(page << PAGE_BITS)) {
      this.plans.delete(unit.code.entries[0]);
      this.linker.retire(unit);
    }
  }

  useExactForms(): void {
    this.exact = true;
    this.hasLookedInStore = false;
    this.linker.retireAll();
  }

  private get shared(): SharedCode {
    return sharedCode(this.memory.bits, this.exact, this.mayFuse);
  }

  private wantCode(upper: number, address: number): void {
    const isFunction = (this.marksAt(address) & Mark.called) !== 0;
    let isOwned = false;
    for (const unit of this.linker.unitsNear(address)) {
      const { code } = unit;
      if (code.upper !== upper || (isFunction && code.entries[0] !== address)) continue;
      const isInside = indexIn(code, address) >= 0;
      if (!isInside && (isFull(code) || !(code.exits.includes(address) || this.jumpsFromTo(code, address)))) continue;
      const plan = this.planFor(unit);
      if (isInside && !code.entries.includes(address) && !plan.entries.includes(address)) plan.entries.push(address);
      this.warm(plan);
      isOwned = true;
    }
    if (isOwned || this.adopt(upper, address)) return;

    let plan = this.plans.get(address);
    if (plan?.upper !== upper) {
      const heatToGo = this.sizeFrom(address) * this.heatPerInstruction;
      plan = { upper, entries: [address], care: new Care(), replaces: undefined, heatToGo };
      this.plans.set(address, plan);
    }
    this.warm(plan);
  }

  private wantCare(exit: number, address: number): void {
    for (const unit of this.linker.unitsNear(address)) {
      const index = indexIn(unit.code, address);
      const decoded = index < 0 ? undefined : this.shared.decoder.decode(unit.code.words[index]);
      if (!decoded) continue;
      const plan = this.planFor(unit);
      if (exit === Exit.miss) plan.care.missed(address, decoded, unit.code.care);
      else plan.care.doubt(address, unit.code.entries.includes(address), unit.code.care);
      this.warm(plan);
    }
  }

  private planFor({ code }: Unit): Plan {
    let plan = this.plans.get(code.entries[0]);
    if (plan?.replaces !== code) {
      const heatToGo = (code.words.length * Heat.perInstructionAgain + Heat.report) * Heat.growth ** code.generation;
      plan = { upper: code.upper, entries: [...code.wanted], care: new Care(code.care), replaces: code, heatToGo };
      this.plans.set(code.entries[0], plan);
    }
    return plan;
  }

  private warm(plan: Plan): void {
    plan.heatToGo -= Heat.report;
    if (plan.heatToGo <= 0 || (this.isForced && (plan.replaces?.generation ?? 0) < FORCED_GENERATIONS))
      this.ready.add(plan);
  }

  /** Takes over another process's translation of the code at an address, and whatever else in its module fits. */
  private adopt(upper: number, address: number): boolean {
    if (this.isForced) return false;
    const found = this.shared.rootedAt(address).find(({ code }) => code.upper === upper && this.text.matches(code));
    if (!found) return false;
    const isNewest = (code: UnitCode): boolean =>
      this.shared.rootedAt(code.entries[0]).find((shared) => this.text.matches(shared.code))?.code === code;
    this.linker.install(found.batch, (code) => !this.linker.unitEnteredAt(code.entries[0]) && isNewest(code));
    return this.linker.unitEnteredAt(address) !== undefined;
  }

  /** Takes over what earlier runs of the program translated. */
  private takeStored(): void {
    this.hasLookedInStore = true;
    if (this.isForced) return;
    const { stored, batch } = this.shared.storedFor(this.text.nameAround(this.origin));
    this.stored = stored;
    if (!batch) return;
    this.heatPerInstruction = Heat.perInstructionIfStored;
    this.linker.install(batch, (code) => !this.linker.unitEnteredAt(code.entries[0]) && this.text.matches(code));
  }

  private translateReady(): void {
    const { bits } = this.memory;
    const units: UnitCode[] = [];
    // Functions go first, since one may turn out to hold a loop that was planned by itself.
    const isFunction = (plan: Plan): number => this.marksAt(plan.entries[0]) & Mark.called;
    const covered = new Set<number>();
    for (const plan of [...this.ready].sort((a, b) => isFunction(b) - isFunction(a))) {
      const { upper, entries, care, replaces } = plan;
      this.plans.delete(entries[0]);
      if (units.some((code) => code.entries[0] === entries[0])) continue;
      if (!replaces && (covered.has(entries[0]) || this.linker.unitEnteredAt(entries[0]))) continue;
      // Another process's unit comes with none of this one's history.
      if (replaces) this.recall(replaces);
      const blocks = discover(entries, this.viewFor(plan));
      if (!blocks.some(({ start }) => start === entries[0])) continue;
      for (const { start, code } of blocks) {
        covered.add(start);
        this.statistics.instructionsTranslated += code.length;
      }
      units.push(
        translateUnit(
          { blocks, entries, bits, upper, care },
          replaces ? replaces.generation + 1 : 0,
          isFunction(plan) !== 0,
        ),
      );
    }
    this.ready.clear();
    this.reportsWaited = 0;
    if (units.length === 0) return;
    const batch = compileBatch(units);
    this.linker.install(batch, () => true);
    if (!this.isForced) this.shared.add(batch);
    this.stored?.add(units);
    this.statistics.units += units.length;
    this.statistics.modules++;
  }

  private viewFor({ upper, entries, care, replaces }: Plan): CodeView {
    const isFunction = this.marksAt(entries[0]) & Mark.called;
    const { bits } = this.memory;
    const [usual, exact] = [this.shared.decoder, sharedCode(bits, true, this.mayFuse).decoder];
    return {
      bits,
      upper,
      decodeAt: (address) => {
        const word = this.text.wordAt(upper, address);
        return word === undefined ? undefined : (care.doubtAt(address) === Doubt.fastForm ? exact : usual).decode(word);
      },
      marksAt: (address) => this.marksAt(address),
      jumpsFrom: (address) => this.jumps.from(address),
      isTaken: (address) => {
        const code = this.linker.unitEnteredAt(address)?.code;
        if (code === undefined || code === replaces) return false;
        return isFull(code) || (!isFunction && code.words.length > SHARED_LIMIT);
      },
    };
  }

  private jumpsFromTo(code: UnitCode, target: number): boolean {
    const { spans } = code;
    for (let i = 0; i < spans.length; i += 2) {
      if (this.jumps.has((spans[i] + 4 * spans[i + 1] - 4) | 0, code.upper, target)) return true;
    }
    return false;
  }

  private recall({ spans, jumps }: UnitCode): void {
    const { bytes } = this.memory.backing;
    for (let i = 0; i < spans.length; i += 2) bytes[markAddress(spans[i])] |= Mark.visited;
    for (let i = 0; i < jumps.length; i += 3) this.jumps.add(jumps[i], jumps[i + 1], jumps[i + 2]);
  }

  /** A quick guess at the size of the unit at an address: what has run between there and the next function. */
  private sizeFrom(address: number): number {
    let size = 1;
    for (let i = 1; i < 4 * UNIT_LIMIT && size < UNIT_LIMIT; i++) {
      const marks = this.marksAt(address + 4 * i);
      if (marks & Mark.called) break;
      size += marks & Mark.visited;
    }
    return size;
  }

  private marksAt(address: number): number {
    return this.memory.backing.bytes[markAddress(address)];
  }
}

const isFull = (code: UnitCode): boolean => code.words.length >= UNIT_LIMIT;
