import type { Memory } from "@pase/emulator";
import { FormatError, type LoaderSymbol, LoaderTarget, RelocationType, type Section, SectionType } from "@pase/xcoff";
import type { Module, Segment } from "./module.ts";

/** What to add to the words that refer to a symbol. Undefined leaves them for a module that is loaded later. */
export type SymbolAddend = (symbol: LoaderSymbol) => bigint | undefined;

/** The link address of a word that still waits for a deferred import. */
export interface DeferredReference {
  readonly module: Module;
  readonly name: string;
  readonly linkAddress: number;
}

const { POS, NEG, RL, RLA, REF, TLS, TLS_IE, TLS_LD, TLS_LE, TLSM, TLSML } = RelocationType;

/**
 * The sign with which each type of relocation adds. Every module's thread-local variables lie at fixed offsets from
 * the thread pointer, so a module's handle means nothing and is left as it is.
 */
const SIGNS = new Map<number, number>([
  ...[POS, RL, RLA, TLS, TLS_IE, TLS_LD, TLS_LE].map((type) => [type, 1] as const),
  ...[REF, TLSM, TLSML].map((type) => [type, 0] as const),
  [NEG, -1],
]);

/** A big program has a hundred thousand relocations, so each is two additions and makes no bigint. */
function halvesOf(value: bigint): [high: number, low: number] {
  return [Number(BigInt.asIntN(32, value >> 32n)), Number(BigInt.asUintN(32, value))];
}

/** Copies a module's text and data into its segments, with every address in them adjusted. */
export function loadSections(memory: Memory, module: Module, addendOf: SymbolAddend): DeferredReference[] {
  const { file } = module.source;
  const [text, data, threadData] = [SectionType.text, SectionType.data, SectionType.tdata].map((type) =>
    file.section(type),
  );
  const copies: (DataView | undefined)[] = [];
  const copyOf = (sectionNumber: number): DataView => {
    const section = file.sections[sectionNumber - 1];
    if (section === undefined || ![text, data, threadData].includes(section)) {
      throw new FormatError(`a loader relocation lies in section ${sectionNumber}, which is not loaded`);
    }
    const view = new DataView((section === threadData ? module.threadImage : new Uint8Array(section.contents)).buffer);
    copies[sectionNumber] = view;
    return view;
  };
  const addends = new Map<number, [number, number]>();
  const addendFor = (target: number): [number, number] | undefined => {
    const symbol = module.loader.symbols[target - LoaderTarget.firstSymbol];
    const value = symbol ? addendOf(symbol) : module.shiftOfTarget(target);
    return value === undefined ? undefined : addends.set(target, halvesOf(value)).get(target);
  };

  const deferred: DeferredReference[] = [];
  module.loader.forEachRelocation((address, target, type, bits, sectionNumber) => {
    const sign = SIGNS.get(type);
    if (sign === 0) return;
    if (sign === undefined || (bits !== 32 && bits !== 64)) {
      throw new FormatError(`it has a loader relocation of type ${type} and ${bits} bits, which is not supported`);
    }
    const view = copies[sectionNumber] ?? copyOf(sectionNumber);
    const offset = address - file.sections[sectionNumber - 1].address;
    if (!(offset >= 0 && offset + bits / 8 <= view.byteLength)) {
      throw new FormatError("a loader relocation lies outside its section");
    }
    const addend = addends.get(target) ?? addendFor(target);
    if (addend === undefined) {
      deferred.push({
        module,
        name: module.loader.symbols[target - LoaderTarget.firstSymbol].name,
        linkAddress: address,
      });
      return;
    }
    const lowAt = bits === 64 ? offset + 4 : offset;
    const low = view.getUint32(lowAt) + sign * addend[1];
    view.setUint32(lowAt, low);
    if (bits === 64) view.setUint32(offset, view.getUint32(offset) + sign * addend[0] + Math.floor(low / 2 ** 32));
  });

  const store = (section: Section | undefined, { address, linkAddress }: Segment): void => {
    if (section === undefined || section.size === 0) return;
    const copy = copies[section.number];
    memory.poke(address + section.address - linkAddress, copy ? new Uint8Array(copy.buffer) : section.contents);
  };
  memory.poke(module.origin, file.bytes.subarray(0, module.text.address - module.origin));
  store(text, module.text);
  store(data, module.data);
  return deferred;
}
