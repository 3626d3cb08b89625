import { Entries, HASH_FACTOR, MARK_MASK, Mark } from "../codegen/protocol.ts";
import type { CoreExports, GuestFunction } from "../interpreter/core.ts";
import { Area, PAGE_BITS } from "../memory/layout.ts";
import type { Memory } from "../memory/memory.ts";
import { type Batch, exportNameOf } from "./batch.ts";
import type { UnitCode } from "./unit-code.ts";

/** A unit that is in use in one process. */
export interface Unit {
  readonly code: UnitCode;
  readonly run: GuestFunction;
  /** Its place in the core's table. */
  readonly place: number;
  readonly pages: ReadonlySet<number>;
  readonly instance: Instance;
}

interface Instance {
  readonly table: WebAssembly.Table;
  units: number;
}

/** A place in a module's table that stands for a guest function. */
interface Link {
  readonly instance: Instance;
  readonly index: number;
  readonly upper: number;
}

const FULLEST = (Entries.count * 3) / 4;

export const markAddress = (address: number): number => Area.marks + ((address >>> 2) & MARK_MASK);

/** Puts units where guest code finds them: the table of entries, and the tables of the modules that call them. */
export class Linker {
  private readonly memory: Memory;
  private readonly core: CoreExports;
  private readonly byEntry = new Map<number, Unit>();
  private readonly byPage = new Map<number, Set<Unit>>();
  private readonly links = new Map<number, Link[]>();
  private readonly freePlaces: number[] = [];
  private entriesUsed = 0;

  constructor(memory: Memory, core: CoreExports) {
    this.memory = memory;
    this.core = core;
  }

  unitEnteredAt(address: number): Unit | undefined {
    return this.byEntry.get(address);
  }

  /** The units that have code on, or an exit to, the page of an address. */
  unitsNear(address: number): Iterable<Unit> {
    return this.byPage.get(address >>> PAGE_BITS) ?? [];
  }

  /** Brings some of a batch's units into use, in the place of any with the same root. */
  install(batch: Batch, isWanted: (code: UnitCode) => boolean): void {
    const { memory, core } = this;
    const { exports } = new WebAssembly.Instance(batch.module, { env: { ...core, memory: memory.backing.wasm } });
    const instance = { table: exports.table as WebAssembly.Table, units: 0 };
    for (const code of batch.units)
      if (isWanted(code)) this.add(code, exports[exportNameOf(code)] as GuestFunction, instance);
    batch.callees.forEach(([upper, low], index) => {
      const links = this.links.get(low)?.filter((link) => link.instance.units > 0) ?? [];
      links.push({ instance, index, upper });
      this.links.set(low, links);
      const callee = this.byEntry.get(low);
      if (callee?.code.upper === upper) instance.table.set(index, callee.run);
    });
  }

  retire(unit: Unit): void {
    for (const entry of unit.code.entries)
      if (this.byEntry.get(entry) === unit) this.point(entry, unit.code.upper, undefined);
    for (const page of unit.pages) this.byPage.get(page)?.delete(unit);
    this.core.table.set(unit.place, null);
    this.freePlaces.push(unit.place);
    unit.instance.units--;
  }

  retireAll(): void {
    for (const units of this.byPage.values()) for (const unit of units) this.retire(unit);
    this.memory.backing.bytes.fill(0, Area.entries, Area.entries + Entries.count * Entries.size);
    this.entriesUsed = 0;
  }

  private add(code: UnitCode, run: GuestFunction, instance: Instance): void {
    const { core, memory } = this;
    if (this.entriesUsed + code.entries.length > FULLEST) this.retireAll();
    for (const entry of code.entries) {
      const earlier = this.byEntry.get(entry);
      if (earlier?.code.entries[0] === entry) this.retire(earlier);
    }
    if (this.freePlaces.length === 0) {
      const extra = Math.max(core.table.length >> 1, 64);
      const first = core.table.grow(extra);
      for (let place = first + extra - 1; place >= first; place--) this.freePlaces.push(place);
    }

    const pages = new Set<number>();
    for (let i = 0; i < code.spans.length; i += 2) {
      const start = code.spans[i] >>> 0;
      for (let page = start >>> PAGE_BITS; page <= (start + 4 * code.spans[i + 1] - 4) >>> PAGE_BITS; page++)
        pages.add(page);
    }
    for (const page of pages) memory.holdCode(page);
    if (code.isFunction) memory.backing.bytes[markAddress(code.entries[0])] |= Mark.called;
    for (const exit of code.exits) pages.add(exit >>> PAGE_BITS);

    const unit = { code, run, place: this.freePlaces.pop() as number, pages, instance };
    core.table.set(unit.place, run);
    instance.units++;
    for (const page of pages) this.byPage.set(page, (this.byPage.get(page) ?? new Set<Unit>()).add(unit));
    for (const entry of code.entries) this.point(entry, code.upper, unit);
  }

  /** Sends all that comes to an address to a unit, or back to the interpreter. */
  private point(address: number, upper: number, unit: Unit | undefined): void {
    const { view, bytes } = this.memory.backing;
    let at = 0;
    for (let index = Math.imul(address, HASH_FACTOR) >>> 16; ; index = (index + 1) % Entries.count) {
      at = Area.entries + index * Entries.size;
      const isEmpty = view.getInt32(at + Entries.unitOffset, true) === 0;
      if (isEmpty) this.entriesUsed++;
      if (isEmpty || view.getInt32(at, true) === address) break;
    }
    view.setInt32(at, address, true);
    view.setInt32(at + 4, upper, true);
    view.setInt32(at + Entries.unitOffset, unit?.place ?? Entries.gone, true);

    if (unit) {
      this.byEntry.set(address, unit);
      bytes[markAddress(address)] |= Mark.entry;
    } else this.byEntry.delete(address);
    for (const link of this.links.get(address) ?? []) {
      link.instance.table.set(link.index, unit && link.upper === upper ? unit.run : this.core.enter);
    }
  }
}
