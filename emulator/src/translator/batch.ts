/** Units are compiled together, since a module costs as much as several units. A batch belongs to no one process. */
import { importsOf, SERVICES, SIGNATURES, SignatureIndex } from "../codegen/protocol.ts";
import { FunctionWriter } from "../wasm/function-writer.ts";
import { encodeModule, type FunctionDefinition } from "../wasm/module.ts";
import { Forwarder, Service } from "./block-writer.ts";
import type { Care } from "./care.ts";
import { type UnitSource, UnitWriter } from "./unit-writer.ts";

/** What is kept of a translated function. Addresses are low words, as signed numbers. */
export interface UnitCode {
  readonly upper: number;
  /** The entries that were asked for, the root first. */
  readonly wanted: readonly number[];
  /** Those, and the loop headers. */
  readonly entries: readonly number[];
  /** Each block's address and length in turn, and the words of them all. */
  readonly spans: Int32Array;
  readonly words: Int32Array;
  /** Where it goes that it has no code for. */
  readonly exits: ReadonlySet<number>;
  readonly care: Care;
  /** How many times it has been translated before. */
  readonly generation: number;
}

export interface Batch {
  readonly module: WebAssembly.Module;
  readonly units: readonly UnitCode[];
  /** The guest functions that the module's table stands for, as [upper word, low word]. */
  readonly callees: readonly (readonly [number, number])[];
}

/** No two units of a batch have the same root. */
export const exportNameOf = ({ entries }: UnitCode): string => `0x${(entries[0] >>> 0).toString(16)}`;

function forwarders(): FunctionDefinition[] {
  return (Object.keys(Forwarder) as (keyof typeof Forwarder)[]).map((name) => {
    const { parameters } = SIGNATURES[SERVICES[name]];
    const f = new FunctionWriter(parameters.length);
    f.tailCall(Service[name], ...parameters.map((type, index) => f.parameter(type, index)));
    return f.finish(SignatureIndex[SERVICES[name]]);
  });
}

export type BatchSource = UnitSource & { readonly generation: number };

export function compileBatch(sources: readonly BatchSource[]): Batch {
  const callees: [number, number][] = [];
  const indexes = new Map<number, number>();
  const calleeIndex = (upper: number, low: number): number => {
    const index = indexes.get(low);
    if (index !== undefined && callees[index][0] === upper) return index;
    indexes.set(low, callees.length);
    return callees.push([upper, low]) - 1;
  };

  const units: UnitCode[] = [];
  const functions = sources.map((source, index) => {
    const { blocks, upper, care, generation } = source;
    const writer = new UnitWriter(source, calleeIndex);
    const starts = new Set(blocks.map(({ start }) => start));
    const spans: number[] = [];
    const words: number[] = [];
    const exits = new Set<number>();
    for (const { start, code, targets } of blocks) {
      spans.push(start, code.length);
      for (const { word } of code) words.push(word);
      for (const target of targets) if (!starts.has(target)) exits.add(target);
    }
    const { entries } = writer;
    units.push({
      upper,
      wanted: source.entries,
      entries,
      spans: new Int32Array(spans),
      words: new Int32Array(words),
      exits,
      care,
      generation,
    });
    return writer.finish(SignatureIndex.guest, exportNameOf(units[index]));
  });

  const bytes = encodeModule({
    signatures: Object.values(SIGNATURES),
    imports: importsOf(SERVICES),
    functions: [...forwarders(), ...functions],
    // A table shared by all modules would cost time in proportion to its size in each, so each has its own.
    table: { functions: callees.map(() => Service.enter), grows: false },
  });
  return { module: new WebAssembly.Module(bytes), units, callees };
}

/** The index in `words` of the instruction at an address, or -1. */
export function indexIn({ spans }: UnitCode, address: number): number {
  for (let i = 0, before = 0; i < spans.length; before += spans[i + 1], i += 2) {
    const index = (address - spans[i]) >> 2;
    if (index >= 0 && index < spans[i + 1]) return before + index;
  }
  return -1;
}
