import {
  archiveFormat,
  describeFile,
  FileFlag,
  type ImportFile,
  readArchive,
  type Width,
  XcoffFile,
  xcoffWidth,
} from "@pase/xcoff";
import { reading, ToolchainError } from "../toolchain-error.ts";
import { type Csect, type DebugPart, type Import, isEntryPoint, type LinkSymbol, sourceName } from "./model.ts";
import { readObject } from "./object-reader.ts";
import type { LinkInput } from "./options.ts";
import { isImportFile, parseSymbolList } from "./symbol-lists.ts";
import type { SymbolTable } from "./symbol-table.ts";

interface Member {
  readonly name: string;
  readonly file: XcoffFile;
}

/** The names by which a shared object imports from the main program, and from whichever module has the symbol. */
export const MAIN_PROGRAM = ".";
export const ANY_MODULE = "..";

/**
 * Takes in the files to link. Objects are read at once; archive members and imports wait until they are wanted.
 * As on AIX, a library's place among the objects does not matter, and of two libraries the first wins.
 */
export class Inputs {
  readonly csects: Csect[] = [];
  readonly debugParts: DebugPart[] = [];
  /** The shared objects given as files of their own, which are loaded even if nothing is imported from them. */
  readonly namedLibraries: ImportFile[] = [];
  /** What the shared objects expect the program to export. */
  readonly expectedByLibraries = new Set<string>();
  /** What they export or import from each other, which under run-time linking the program's definitions replace. */
  readonly knownToLibraries = new Set<string>();
  /** Archives that had nothing for this width, which may explain undefined symbols. */
  readonly unusable: string[] = [];
  readonly #offers = new Map<string, Member | Import>();
  readonly #loaded = new Set<Member>();
  readonly #width: Width;
  readonly #symbols: SymbolTable;
  readonly #tocAnchor: LinkSymbol;

  constructor(width: Width, symbols: SymbolTable, tocAnchor: LinkSymbol) {
    this.#width = width;
    this.#symbols = symbols;
    this.#tocAnchor = tocAnchor;
  }

  add(input: LinkInput): void {
    const { name, bytes, libraryName, treatAs } = input;
    const width = xcoffWidth(bytes);
    if (treatAs === "import list" || isImportFile(bytes)) {
      this.#addImportList(bytes);
    } else if (archiveFormat(bytes)) {
      this.#addArchive(input);
    } else if (width === undefined) {
      throw new ToolchainError(`cannot link ${name}: it is ${describeFile(bytes)}`);
    } else if (width !== this.#width) {
      throw new ToolchainError(
        `${name} is ${width}-bit, but the output is ${this.#width}-bit; give -m${width} throughout, or not at all`,
      );
    } else {
      const file = reading(name, () => new XcoffFile(bytes));
      if (file.kind === "executable")
        throw new ToolchainError(`cannot link ${name}: it is a program that is already linked`);
      if (file.kind === "object") this.#load({ name, file });
      else this.namedLibraries.push(this.#addSharedObject({ name, file }, { path: "", file: libraryName, member: "" }));
    }
  }

  /** Pulls in what the libraries offer for the symbols that are undefined, and for those that this adds. */
  resolve(): void {
    for (const symbol of this.#symbols.wanted) {
      const offer = symbol.definition || symbol.import ? undefined : this.#offers.get(sourceName(symbol.name));
      if (offer === undefined) continue;
      if ("file" in offer) {
        if (symbol.required) this.#load(offer);
      } else if (isEntryPoint(symbol.name) && offer.address === undefined) {
        this.#symbols.reference(sourceName(symbol.name), { weak: !symbol.required });
      } else {
        symbol.import = offer;
      }
    }
  }

  #addArchive({ name: archiveName, bytes, libraryName, treatAs }: LinkInput): void {
    const members = reading(archiveName, () => readArchive(bytes));
    const usable = members.filter(({ contents }) => xcoffWidth(contents) === this.#width || isImportFile(contents));
    if (usable.length === 0 && members.length > 0) {
      const width = xcoffWidth(members[0].contents);
      const first = width ? `${width}-bit` : describeFile(members[0].contents);
      this.unusable.push(`${archiveName} has no ${this.#width}-bit XCOFF member: ${members[0].name} is ${first}`);
    }
    for (const { name: memberName, contents } of usable) {
      if (isImportFile(contents)) {
        this.#addImportList(contents);
        continue;
      }
      const name = `${archiveName}(${memberName})`;
      const member = { name, file: reading(name, () => new XcoffFile(contents)) };
      if (member.file.flags & FileFlag.loadOnly) continue;
      if (member.file.kind !== "object")
        this.#addSharedObject(member, { path: "", file: libraryName, member: memberName });
      else if (treatAs === "whole archive") this.#load(member);
      else
        for (const offered of reading(name, () => member.file.offeredNames())) this.#offer(sourceName(offered), member);
    }
  }

  #addSharedObject({ name, file }: Member, library: ImportFile): ImportFile {
    const loader = reading(name, () => file.loader);
    const offer = { library };
    for (const symbol of loader?.symbols ?? []) {
      const source = symbol.imported ? loader?.importFiles[symbol.importFile]?.file : undefined;
      this.knownToLibraries.add(symbol.name);
      if (source === MAIN_PROGRAM || source === ANY_MODULE) this.expectedByLibraries.add(symbol.name);
      else if (symbol.exported) this.#offer(symbol.name, offer);
    }
    return library;
  }

  #addImportList(bytes: Uint8Array): void {
    for (const { name, library, address } of parseSymbolList(bytes, this.#width))
      this.#offer(sourceName(name), { library, address });
  }

  #offer(name: string, offer: Member | Import): void {
    if (!this.#offers.has(name)) this.#offers.set(name, offer);
  }

  #load(member: Member): void {
    if (this.#loaded.has(member)) return;
    this.#loaded.add(member);
    const { name, file } = member;
    const { csects, debugParts } = reading(name, () => readObject(file, name, this.#symbols, this.#tocAnchor));
    for (const csect of csects) this.csects.push(csect);
    for (const part of debugParts) this.debugParts.push(part);
  }
}

/** Whether the loader may have to find this file when the output runs. */
export function holdsSharedObject({ name, bytes }: LinkInput): boolean {
  return reading(name, () => {
    const parts = archiveFormat(bytes) ? readArchive(bytes).map(({ contents }) => contents) : [bytes];
    return parts.some((part) => xcoffWidth(part) && new XcoffFile(part).kind === "shared object");
  });
}
