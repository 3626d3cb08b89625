import { LoaderSymbolFlag, LoaderTarget, RELOCATION_LENGTH_MASK, SYMBOL_TYPE_MASK, type Width } from "./constants.ts";
import { NameTable } from "./names.ts";
import { LOADER_HEADER, LOADER_RELOCATION, LOADER_SYMBOL } from "./records.ts";
import { FormatError, type Region } from "./region.ts";

/** A module that symbols are imported from: `path/file(member)`. Path and member may be empty. */
export interface ImportFile {
  readonly path: string;
  readonly file: string;
  readonly member: string;
}

export interface LoaderSymbol {
  readonly name: string;
  /** The link address; for imported millicode (class XO), its absolute address. */
  readonly value: number;
  readonly sectionNumber: number;
  readonly symbolType: number;
  readonly mappingClass: number;
  readonly imported: boolean;
  readonly exported: boolean;
  readonly entry: boolean;
  readonly weak: boolean;
  /** An index into `importFiles`. Zero on an imported symbol means that its resolution is deferred. */
  readonly importFile: number;
}

/**
 * @param address the link address of the word to adjust
 * @param target a section from `LoaderTarget`, or `LoaderTarget.firstSymbol` plus an index into `symbols`
 * @param type a `RelocationType`
 * @param sectionNumber the section that holds the word; neither it nor `address` has been checked
 */
export type LoaderRelocationVisitor = (
  address: number,
  target: number,
  type: number,
  bits: number,
  sectionNumber: number,
) => void;

export function importFileName({ path, file, member }: ImportFile): string {
  return `${path && `${path}/`}${file}${member && `(${member})`}`;
}

/** What the system loader needs of a linked module: its imports, its exports, and the words that hold addresses. */
export class LoaderSection {
  /** Entry 0 is not a module: its `path` is the library search path. */
  readonly importFiles: readonly ImportFile[];
  readonly symbols: readonly LoaderSymbol[];
  readonly relocationCount: number;
  readonly #relocations: Region;
  readonly #width: Width;

  constructor(section: Region, width: Width) {
    const header = LOADER_HEADER[width].read(section, 0);
    const symbolsSize = header.symbolCount * LOADER_SYMBOL[width].size;
    const symbolsAt = width === 32 ? LOADER_HEADER[32].size : header.symbolsOffset;
    const relocationsAt = width === 32 ? symbolsAt + symbolsSize : header.relocationsOffset;
    const relocationsSize = header.relocationCount * LOADER_RELOCATION[width].size;
    const importFiles = section.part(header.importFilesOffset, header.importFilesSize, "the list of libraries");
    const names = new NameTable(section.part(header.stringsOffset, header.stringsSize, "the loader's string table"));

    this.#width = width;
    this.#relocations = section.part(relocationsAt, relocationsSize, "the loader's relocation table");
    this.relocationCount = header.relocationCount;
    this.importFiles = readImportFiles(importFiles, header.importFileCount);
    this.symbols = this.#readSymbols(section.part(symbolsAt, symbolsSize, "the loader's symbol table"), names);
  }

  /** The folders that the linker recorded for finding libraries. */
  get libraryPath(): string[] {
    return (this.importFiles[0]?.path ?? "").split(":").filter((folder) => folder !== "");
  }

  forEachRelocation(visit: LoaderRelocationVisitor): void {
    const layout = LOADER_RELOCATION[this.#width];
    const [address, target, type, length, sectionNumber] = (
      ["address", "target", "type", "length", "sectionNumber"] as const
    ).map((field) => layout.column(this.#relocations, field));
    const targetLimit = LoaderTarget.firstSymbol + this.symbols.length;
    for (let index = 0; index < this.relocationCount; index++) {
      const symbol = target(index);
      if (symbol < LoaderTarget.tbss || symbol >= targetLimit) {
        throw new FormatError(`loader relocation ${index} refers to symbol ${symbol}, which does not exist`);
      }
      visit(address(index), symbol, type(index), (length(index) & RELOCATION_LENGTH_MASK) + 1, sectionNumber(index));
    }
  }

  #readSymbols(table: Region, names: NameTable): LoaderSymbol[] {
    const layout = LOADER_SYMBOL[this.#width];
    const symbols: LoaderSymbol[] = [];
    for (let at = 0; at < table.size; at += layout.size) {
      const entry = layout.read(table, at);
      const name = names.nameOf(entry, table, at);
      const imported = (entry.flagsAndType & LoaderSymbolFlag.imported) !== 0;
      if (imported && entry.importFile !== 0 && entry.importFile >= this.importFiles.length) {
        throw new FormatError(`${name} is imported from library number ${entry.importFile}, which is not listed`);
      }
      symbols.push({
        name,
        value: entry.value,
        sectionNumber: entry.sectionNumber,
        symbolType: entry.flagsAndType & SYMBOL_TYPE_MASK,
        mappingClass: entry.mappingClass,
        imported,
        exported: (entry.flagsAndType & LoaderSymbolFlag.exported) !== 0,
        entry: (entry.flagsAndType & LoaderSymbolFlag.entry) !== 0,
        weak: (entry.flagsAndType & LoaderSymbolFlag.weak) !== 0,
        importFile: entry.importFile,
      });
    }
    return symbols;
  }
}

function readImportFiles(table: Region, count: number): ImportFile[] {
  let at = 0;
  const next = (): string => {
    const text = table.text(at);
    at = table.textEnd(at) + 1;
    return text;
  };
  const files: ImportFile[] = [];
  while (files.length < count) files.push({ path: next(), file: next(), member: next() });
  return files;
}
