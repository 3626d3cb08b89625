import { MappingClass, SectionType, SymbolType } from "./constants.ts";
import type { Section, XcoffFile } from "./file.ts";
import { type GoFunction, readGoFunctions } from "./go-functions.ts";
import { readInteger } from "./layout.ts";
import { ifIntact, Region } from "./region.ts";
import { lastAtOrBefore } from "./search.ts";
import { readTracebackTables, type TracebackTable } from "./traceback.ts";

export interface CodeFunction {
  /** As the source spells it, or `sub_` and the address if the file does not say. */
  readonly name: string;
  /** The link address. */
  readonly address: number;
  readonly size: number;
  /** Whether this is a glink stub, which passes a call on to another module's function of this name. */
  readonly isStub: boolean;
  readonly traceback: TracebackTable | undefined;
  /** What Go's own table says of it. */
  readonly go: GoFunction | undefined;
}

/** The dot that marks an entry point, and the mapping class that GCC leaves on the names in traceback tables. */
const DECORATION = /^\.|\[(DS|PR)\]$/g;

type Start = Pick<CodeFunction, "name" | "isStub"> & { limit: number; go?: GoFunction };

/**
 * A file's functions, from its symbols, its traceback tables, its exports, or Go's own table. Making one reads the whole
 * text section, so wait until a name is wanted. A damaged symbol table counts as none, since a program runs without it.
 */
export class FunctionIndex {
  /** In order of address. */
  readonly functions: readonly CodeFunction[];

  constructor(file: XcoffFile) {
    const text = file.section(SectionType.text);
    this.functions = text ? findFunctions(file, text) : [];
  }

  /** The function that holds a link address. */
  at(address: number): CodeFunction | undefined {
    const found = lastAtOrBefore(this.functions, address);
    return found && address < found.address + found.size ? found : undefined;
  }

  named(name: string): CodeFunction[] {
    return this.functions.filter((candidate) => candidate.name === name);
  }

  /** A link address as `main+0x1c`. */
  describe(address: number): string | undefined {
    const found = this.at(address);
    return (
      found && (address === found.address ? found.name : `${found.name}+0x${(address - found.address).toString(16)}`)
    );
  }
}

function findFunctions(file: XcoffFile, text: Section): CodeFunction[] {
  const starts = startsFromSymbols(file, text);
  const goFunctions = ifIntact(() => readGoFunctions(text));
  for (const go of goFunctions) {
    const { name, start, end } = go;
    if (start >= text.address && end > start) starts.set(start, { name, isStub: false, limit: end, go });
  }
  const tables = new Map(
    (goFunctions.length > 0 ? [] : readTracebackTables(text)).map((table) => [table.start, table]),
  );
  const exported = new Map(ifIntact(() => exportedFunctions(file)));
  for (const { start, name, address, isStub } of tables.values()) {
    // Where several symbols label one function, the table has the name that its source gave it.
    if (name !== undefined) starts.set(start, { name, isStub, limit: address });
    // XL C leaves the names out of its tables when it optimises.
    else if (!starts.has(start))
      starts.set(start, { name: exported.get(start) ?? `sub_${start.toString(16)}`, isStub, limit: address });
  }
  const addresses = Float64Array.from(starts.keys()).sort();
  return Array.from(addresses, (address, index) => {
    const { name, isStub, limit, go } = starts.get(address) as Start;
    const traceback = tables.get(address);
    const end = Math.min(limit, addresses[index + 1] ?? limit, traceback?.address ?? limit);
    return { name: name.replace(DECORATION, ""), address, size: end - address, isStub, traceback, go };
  });
}

/** An export is a descriptor, whose first word is the address of the code. */
function exportedFunctions(file: XcoffFile): [address: number, name: string][] {
  const data = file.section(SectionType.data);
  if (data === undefined) return [];
  const contents = new Region(data.contents, data.name);
  const size = file.width / 8;
  return (file.loader?.symbols ?? [])
    .filter(({ sectionNumber, mappingClass }) => sectionNumber === data.number && mappingClass === MappingClass.DS)
    .map(({ name, value }) => [
      readInteger(contents.part(value - data.address, size, "a descriptor").view, 0, size),
      name,
    ]);
}

function startsFromSymbols(file: XcoffFile, text: Section): Map<number, Start> {
  const starts = new Map<number, Start>();
  const textEnd = text.address + text.size;
  const csectEnds = new Map<number, number>();
  for (const { index, name, value, sectionNumber, csect } of ifIntact(() => file.symbols)) {
    if (csect === undefined || sectionNumber !== text.number || value < text.address || value >= textEnd) continue;
    const isStub = csect.mappingClass === MappingClass.GL;
    if (csect.mappingClass !== MappingClass.PR && !isStub) continue;
    const isLabel = csect.symbolType === SymbolType.label;
    if (!isLabel) csectEnds.set(index, Math.min(value + csect.length, textEnd));
    const limit = csectEnds.get(isLabel ? csect.length : index) ?? textEnd;
    // A label follows its csect in the table, and so replaces a csect's name such as ".text".
    if (name !== "" && limit > value) starts.set(value, { name, isStub, limit });
  }
  return starts;
}
