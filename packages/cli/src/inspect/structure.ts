/** What `pase inspect` tells of a module, as data. */
import {
  FileFlag,
  ifIntact,
  importFileName,
  MappingClass,
  nameIn,
  SectionNumber,
  SectionType,
  StorageClass,
  type XcoffFile,
} from "@pase/xcoff";
import { AddressBook } from "./address-book.ts";

export interface Structure {
  kind: string;
  bits: number;
  flags: string[];
  /** The function at which it starts, and the address of its descriptor. */
  entry?: { name: string; descriptor: number };
  tocAnchor?: number;
  maxData?: number;
  maxStack?: number;
  libraryPath: string[];
  sections: { name: string; type: string; address: number; size: number; offset: number }[];
  /** An object's undefined symbols have no library. */
  imports: { name: string; kind: string; library?: string }[];
  exports: { name: string; kind: string; address?: number }[];
  toc: { offset: number; target: string }[];
  functions: { name: string; address: number; size: number }[];
}

const KINDS = new Map<number, string>([
  [MappingClass.DS, "function"],
  [MappingClass.PR, "function"],
  [MappingClass.XO, "millicode"],
  [MappingClass.TL, "thread-local"],
  [MappingClass.UL, "thread-local"],
]);

const kindOf = (mappingClass = -1): string => KINDS.get(mappingClass) ?? "data";

export function structureOf(file: XcoffFile): Structure {
  const book = new AddressBook(file);
  const { auxiliary } = file;
  const code = auxiliary && auxiliary.entrySection > 0 ? book.word(auxiliary.entry, file.width / 8) : undefined;
  return {
    kind: file.kind,
    bits: file.width,
    flags: Object.entries(FileFlag).flatMap(([name, flag]) => (file.flags & flag ? [name] : [])),
    entry: auxiliary && code !== undefined ? { name: book.data(code), descriptor: auxiliary.entry } : undefined,
    tocAnchor: book.toc,
    maxData: auxiliary?.maxData || undefined,
    maxStack: auxiliary?.maxStack || undefined,
    libraryPath: file.loader?.libraryPath ?? [],
    sections: file.sections.map(({ name, type, address, size, offset }) => ({
      name,
      type: nameIn(SectionType, type),
      address,
      size,
      offset,
    })),
    ...interfaceOf(file),
    toc: book
      .tocEntries()
      .map((address) => ({ offset: address - (book.toc ?? 0), target: book.pointee(address) ?? "" })),
    functions: book.functions.functions
      .filter(({ isStub }) => !isStub)
      .map(({ name, address, size }) => ({ name, address, size })),
  };
}

function interfaceOf(file: XcoffFile): Pick<Structure, "imports" | "exports"> {
  const { loader } = file;
  if (loader) {
    const libraryOf = (index: number): string =>
      index === 0 ? "(deferred)" : importFileName(loader.importFiles[index]);
    return {
      imports: loader.symbols
        .filter(({ imported }) => imported)
        .map(({ name, mappingClass, importFile }) => ({
          name,
          kind: kindOf(mappingClass),
          library: libraryOf(importFile),
        })),
      exports: loader.symbols
        .filter(({ exported }) => exported)
        .map(({ name, mappingClass, imported, value }) => ({
          name,
          kind: imported ? "re-export" : kindOf(mappingClass),
          address: imported ? undefined : value,
        })),
    };
  }
  const globals = ifIntact(() => file.symbols).filter(
    ({ csect, storageClass }) => csect && storageClass !== StorageClass.hidden,
  );
  return {
    imports: globals
      .filter(({ sectionNumber }) => sectionNumber === SectionNumber.undefined)
      .map(({ name, csect }) => ({ name: name.replace(/^\./, ""), kind: kindOf(csect?.mappingClass) })),
    exports: globals
      .filter(({ sectionNumber, name }) => sectionNumber > 0 && !name.startsWith("."))
      .map(({ name, csect, value }) => ({ name, kind: kindOf(csect?.mappingClass), address: value })),
  };
}
