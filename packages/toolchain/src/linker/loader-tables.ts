import {
  type ImportFile,
  importFileName,
  type LoaderRelocation,
  type LoaderSymbol,
  LoaderTarget,
  MappingClass,
  SectionNumber,
  StorageClass,
  SymbolType,
  writeLoaderSection,
} from "@pase/xcoff";
import type { OutputSection } from "./layout.ts";
import { addressOf, type LinkSymbol, type SectionName, sourceName } from "./model.ts";
import type { LinkOptions } from "./options.ts";

export interface Interface {
  /** It must be the first loader symbol. */
  readonly initializerTable: LinkSymbol | undefined;
  readonly entry: LinkSymbol | undefined;
  readonly imports: ReadonlySet<LinkSymbol>;
  readonly exports: ReadonlySet<LinkSymbol>;
  readonly preemptible: ReadonlySet<LinkSymbol>;
  /** Libraries to load whether or not anything is imported from them. */
  readonly libraries: readonly ImportFile[];
}

const DEFERRED = 0;

/** Collects the loader section: the module's interface, and the words that depend on where things are loaded. */
export class LoaderTables {
  readonly #interface: Interface;
  readonly #options: LinkOptions;
  readonly #sections: readonly OutputSection[];
  readonly #indexes: Map<LinkSymbol, number>;
  readonly #relocations: LoaderRelocation[] = [];

  constructor(moduleInterface: Interface, sections: readonly OutputSection[], options: LinkOptions) {
    const { initializerTable, entry, imports, exports } = moduleInterface;
    const symbols = new Set([initializerTable, ...imports, ...exports, entry].filter((symbol) => symbol !== undefined));
    this.#interface = moduleInterface;
    this.#sections = sections;
    this.#options = options;
    this.#indexes = new Map(Array.from(symbols, (symbol, index) => [symbol, index]));
  }

  /** Has the loader adjust the word at `address`, if the address of `symbol` can change. */
  relocate(address: number, sectionNumber: number, type: number, symbol: LinkSymbol): void {
    const target = this.#targetOf(symbol);
    if (target !== undefined) this.#relocations.push({ address, target, type, sectionNumber });
  }

  write(): Uint8Array {
    const importFiles: ImportFile[] = [{ path: this.#options.libraryPath.join(":"), file: "", member: "" }];
    const numbers = new Map<string, number>();
    const numberOf = (library: ImportFile): number => {
      const name = importFileName(library);
      if (!numbers.has(name)) numbers.set(name, importFiles.push(library) - 1);
      return numbers.get(name) as number;
    };
    this.#interface.libraries.forEach(numberOf);
    const symbols = Array.from(this.#indexes.keys(), (symbol) =>
      this.#describe(symbol, symbol.import?.library ? numberOf(symbol.import.library) : DEFERRED),
    );
    return writeLoaderSection(this.#options.width, { importFiles, symbols, relocations: this.#relocations });
  }

  #targetOf(symbol: LinkSymbol): number | undefined {
    const isBoundByLoader = symbol.import
      ? symbol.import.address === undefined
      : this.#interface.preemptible.has(symbol);
    if (isBoundByLoader) return LoaderTarget.firstSymbol + (this.#indexes.get(symbol) as number);
    const section = symbol.definition?.csect.section;
    return section === undefined || section === "dwarf" ? undefined : LoaderTarget[section];
  }

  #describe(symbol: LinkSymbol, importFile: number): LoaderSymbol {
    const { definition, import: imported } = symbol;
    const importClass = imported?.address === undefined ? (symbol.mappingClass ?? MappingClass.UA) : MappingClass.XO;
    return {
      name: sourceName(symbol.name),
      value: addressOf(symbol),
      sectionNumber: definition ? this.#numberOf(definition.csect.section) : SectionNumber.undefined,
      symbolType: definition ? SymbolType.csect : SymbolType.reference,
      mappingClass: definition?.csect.mappingClass ?? importClass,
      imported: imported !== undefined,
      exported: this.#interface.exports.has(symbol),
      entry: symbol === this.#interface.entry,
      weak: definition ? definition.storageClass === StorageClass.weak : !symbol.required,
      importFile,
    };
  }

  #numberOf(kind: SectionName): number {
    return this.#sections.find((section) => section.kind === kind)?.number ?? SectionNumber.undefined;
  }
}
