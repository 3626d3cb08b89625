/** Translations that other processes, of any machine, may use if their code is word for word the same. */
import { type Batch, compileBatch } from "./batch.ts";
import { Decoder } from "./decoded.ts";
import { engine } from "./engine.ts";
import { hasFusedMultiplyAdd } from "./fused.ts";
import { StoredCode } from "./stored-code.ts";
import type { UnitCode } from "./unit-code.ts";

/** In instructions. The oldest batches are forgotten beyond this. */
const KEPT_LIMIT = 1_000_000;
/** Different programs lie at the same addresses. */
const VARIANT_LIMIT = 4;

export interface Shared {
  readonly batch: Batch;
  readonly code: UnitCode;
}

const sizeOf = (batch: Batch): number => batch.units.reduce((total, { words }) => total + words.length, 0);

/** All that is kept for one mode. */
export class SharedCode {
  private readonly bits: 32 | 64;
  private readonly exact: boolean;
  private readonly mayFuse: boolean;
  private meanings: Decoder | undefined;
  private readonly byRoot = new Map<number, Shared[]>();
  private readonly batches: Batch[] = [];
  private readonly programs = new Map<string, { stored: StoredCode; batch: Batch | undefined }>();
  private size = 0;

  constructor(bits: 32 | 64, exact: boolean, mayFuse: boolean) {
    this.bits = bits;
    this.exact = exact;
    this.mayFuse = mayFuse;
  }

  get decoder(): Decoder {
    this.meanings ??= new Decoder({
      bits: this.bits,
      exact: this.exact,
      hasFusedMultiplyAdd: hasFusedMultiplyAdd() && this.mayFuse,
    });
    return this.meanings;
  }

  /** The newest first. */
  rootedAt(address: number): readonly Shared[] {
    return this.byRoot.get(address) ?? [];
  }

  /** Where a program's units are kept between runs, if anywhere, and those that were there. */
  storedFor(program: string): { stored?: StoredCode; batch?: Batch } {
    if (!engine.store) return {};
    let found = this.programs.get(program);
    if (!found) {
      const stored = new StoredCode(engine.store, [program, ...Object.values(this.decoder.mode).map(Number)].join("-"));
      const { units } = stored;
      found = { stored, batch: units.length > 0 ? compileBatch(units) : undefined };
      if (found.batch) this.add(found.batch);
      this.programs.set(program, found);
    }
    return found;
  }

  add(batch: Batch): void {
    for (const code of batch.units) {
      this.byRoot.set(code.entries[0], [
        { batch, code },
        ...this.rootedAt(code.entries[0]).slice(0, VARIANT_LIMIT - 1),
      ]);
    }
    this.batches.push(batch);
    for (this.size += sizeOf(batch); this.size > KEPT_LIMIT; ) this.forget(this.batches.shift() as Batch);
  }

  private forget(batch: Batch): void {
    this.size -= sizeOf(batch);
    for (const { entries } of batch.units) {
      const rest = this.rootedAt(entries[0]).filter((shared) => shared.batch !== batch);
      if (rest.length > 0) this.byRoot.set(entries[0], rest);
      else this.byRoot.delete(entries[0]);
    }
  }
}

const byMode = new Map<number, SharedCode>();

export function sharedCode(bits: 32 | 64, exact: boolean, mayFuse: boolean): SharedCode {
  const key = bits + +exact + 2 * +mayFuse;
  const shared = byMode.get(key) ?? new SharedCode(bits, exact, mayFuse);
  byMode.set(key, shared);
  return shared;
}
