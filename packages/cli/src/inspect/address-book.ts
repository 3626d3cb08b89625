import {
  FunctionIndex,
  ifIntact,
  LoaderTarget,
  lastAtOrBefore,
  MappingClass,
  nameIn,
  Region,
  RelocationType,
  readInteger,
  SectionType,
  SymbolType,
  type XcoffFile,
} from "@pase/xcoff";

export const hex = (value: number): string => `${value < 0 ? "-" : ""}0x${Math.abs(value).toString(16)}`;

/** What a relocation says of a word: its type, and the symbol's name if another module or the linker supplies it. */
interface Reference {
  readonly type: number;
  readonly name?: string;
}

interface Variable {
  readonly name: string;
  readonly address: number;
  readonly size: number;
}

const TOC_CLASSES: readonly number[] = [MappingClass.TC, MappingClass.TE, MappingClass.TD, MappingClass.TC0];
const THREAD_CLASSES: readonly number[] = [MappingClass.TL, MappingClass.UL];
const COMPILER_MADE = /^(L\.\.|_?[.$@]|_.*\.r[ow]_)/;
const TOC_REACH = 0x8000;
const MAX_SHOWN_TEXT = 48;
/** The first two instructions of a glink stub, without the first one's displacement: load r12, and save r2. */
const GLINK = { 32: [0x8182, 0x9041_0014], 64: [0xe982, 0xf841_0028] };

/** Puts names to the addresses in a file, from whatever it has: symbols, relocations, traceback tables or contents. */
export class AddressBook {
  readonly functions: FunctionIndex;
  /** What r2 holds. */
  readonly toc: number | undefined;
  readonly #file: XcoffFile;
  readonly #references = new Map<number, Reference>();
  readonly #variables: Variable[];
  readonly #threadVariables: Variable[];
  readonly #tocSymbols: Variable[];

  constructor(file: XcoffFile, functions = new FunctionIndex(file)) {
    const symbols = ifIntact(() => file.symbols).filter(({ sectionNumber }) => sectionNumber > 0);
    const variables = (wanted: (mappingClass: number) => boolean): Variable[] =>
      symbols
        .filter(({ csect }) => csect && wanted(csect.mappingClass) && csect.symbolType !== SymbolType.label)
        .map(({ name, value, csect }) => ({ name, address: value, size: csect?.length ?? 0 }))
        .sort((a, b) => a.address - b.address || a.size - b.size);
    this.#file = file;
    this.functions = functions;
    this.#tocSymbols = variables((kind) => TOC_CLASSES.includes(kind));
    this.#threadVariables = variables((kind) => THREAD_CLASSES.includes(kind));
    this.#variables = variables((kind) => kind !== MappingClass.PR && !THREAD_CLASSES.includes(kind));
    this.toc = file.auxiliary?.toc ?? symbols.find(({ csect }) => csect?.mappingClass === MappingClass.TC0)?.value;
    if (file.loader) this.#readLoaderRelocations();
    else this.#readObjectRelocations();
  }

  /** The addresses of the TOC's entries. Without symbols, they are the relocated words within reach of the anchor. */
  tocEntries(): number[] {
    if (this.#tocSymbols.length > 0)
      return this.#tocSymbols.filter(({ size }) => size > 0).map(({ address }) => address);
    const { toc } = this;
    const data = this.#file.section(SectionType.data);
    if (toc === undefined || data === undefined) return [];
    // The TOC ends .data. Its anchor is at its start unless it is large.
    const room = data.address + data.size - toc;
    const start = room > 0 && room < TOC_REACH / 2 ? toc : toc - TOC_REACH;
    return [...this.#references.keys()].filter((address) => address >= start).sort((a, b) => a - b);
  }

  /** What the pointer at `address` points to. */
  pointee(address: number): string | undefined {
    const reference = this.#references.get(address);
    const value = this.word(address, this.#file.width / 8);
    if (reference === undefined || value === undefined) return this.#nameAmong(this.#variables, address);
    if (reference.type === RelocationType.POS) return reference.name ?? this.data(value);
    const isHandle = reference.type === RelocationType.TLSM || reference.type === RelocationType.TLSML;
    const name =
      reference.name ?? (isHandle ? "this module" : (this.#nameAmong(this.#threadVariables, value) ?? hex(value)));
    return `${name} (${nameIn(RelocationType, reference.type)})`;
  }

  /** Where the branch at `place` goes. */
  branchTarget(place: number, target: number): string | undefined {
    const millicode = (): string | undefined =>
      this.#file.loader?.symbols.find(({ mappingClass, value }) => mappingClass === MappingClass.XO && value === target)
        ?.name;
    const named = this.#file.loader ? undefined : this.#references.get(place)?.name;
    return named?.replace(/^\./, "") ?? this.functions.describe(target) ?? this.#glinkTarget(target) ?? millicode();
  }

  /** A name for the data at an address: its text if it is a string constant, its function if it is a descriptor. */
  data(address: number): string {
    const name = this.functions.describe(address) ?? this.#nameAmong(this.#variables, address);
    // The names of constants are the compiler's own, and say less than their text.
    if (name !== undefined && !COMPILER_MADE.test(name)) return name;
    if (!this.#references.has(address)) return this.#textAt(address) ?? name ?? hex(address);
    const code = this.word(address, this.#file.width / 8) ?? 0;
    const described = this.functions.at(code);
    return described?.address === code ? described.name : (name ?? hex(address));
  }

  word(address: number, size: number): number | undefined {
    const bytes = this.#bytesFrom(address);
    return bytes.size >= size ? readInteger(bytes.view, 0, size) : undefined;
  }

  #glinkTarget(address: number): string | undefined {
    const [load, save] = GLINK[this.#file.width];
    if (this.toc === undefined || this.word(address, 2) !== load || this.word(address + 4, 4) !== save)
      return undefined;
    return this.pointee(this.toc + (((this.word(address + 2, 2) ?? 0) << 16) >> 16));
  }

  #textAt(address: number): string | undefined {
    const text = this.#bytesFrom(address).text(0, MAX_SHOWN_TEXT + 1);
    if (!/^[\t\n -~]+$/.test(text)) return undefined;
    return JSON.stringify(text.slice(0, MAX_SHOWN_TEXT)) + (text.length > MAX_SHOWN_TEXT ? "..." : "");
  }

  #bytesFrom(address: number): Region {
    const section = [SectionType.text, SectionType.data]
      .map((type) => this.#file.section(type))
      .find((candidate) => candidate && address >= candidate.address && address < candidate.address + candidate.size);
    return new Region(section?.contents.subarray(address - section.address) ?? new Uint8Array(), "a section");
  }

  #nameAmong(variables: readonly Variable[], address: number): string | undefined {
    const found = lastAtOrBefore(variables, address);
    if (found === undefined || address >= found.address + found.size) return undefined;
    return address === found.address ? found.name : `${found.name}+${hex(address - found.address)}`;
  }

  #readLoaderRelocations(): void {
    const { loader } = this.#file;
    loader?.forEachRelocation((address, target, type) => {
      this.#references.set(address, { type, name: loader.symbols[target - LoaderTarget.firstSymbol]?.name });
    });
  }

  #readObjectRelocations(): void {
    const undefinedNames = new Map(
      this.#file.symbols.filter(({ sectionNumber }) => sectionNumber === 0).map(({ index, name }) => [index, name]),
    );
    for (const section of this.#file.sections.filter(
      ({ type }) => type === SectionType.text || type === SectionType.data,
    )) {
      for (const { address, type, symbolIndex } of this.#file.relocations(section)) {
        this.#references.set(address, { type, name: undefinedNames.get(symbolIndex) });
      }
    }
  }
}
