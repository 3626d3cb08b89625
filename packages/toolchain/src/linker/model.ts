/** What the linker works on: csects, joined by fixups that name symbols. */
import { type ImportFile, MappingClass, StorageClass, Visibility } from "@pase/xcoff";

export type SectionName = "text" | "data" | "bss" | "tdata" | "tbss" | "dwarf";

/** The unit of linking: it is kept or dropped whole, and moves as one. */
export interface Csect {
  readonly name: string;
  /** The file that it came from, for messages. */
  readonly origin: string;
  readonly mappingClass: number;
  readonly size: number;
  /** Empty in .bss and .tbss. */
  contents: Uint8Array;
  /** The base-2 logarithm. */
  alignment: number;
  section: SectionName;
  readonly fixups: Fixup[];
  /** The names that it defines: its own, then those of its labels. */
  readonly definitions: Definition[];
  address: number;
}

export interface Definition {
  readonly name: string;
  readonly csect: Csect;
  readonly offset: number;
  readonly storageClass: number;
  readonly visibility: number;
  /** A tentative definition, which yields to a true one or to a larger one. */
  readonly isCommon: boolean;
}

export interface Import {
  /** Undefined if the loader is to defer it. */
  readonly library: ImportFile | undefined;
  /** Millicode lies at a fixed address. */
  readonly address?: number;
}

/** What a name stands for. With neither a definition nor an import it is undefined, and its address is zero. */
export interface LinkSymbol {
  readonly name: string;
  definition?: Definition;
  import?: Import;
  /** Whether any reference to it is not weak. */
  required?: boolean;
  /** The mapping class that references expect. */
  mappingClass?: number;
}

/**
 * A place to fill in. A branch or TOC displacement is replaced by that of `target + addend`. Any other field has
 * `target + addend` added to what it holds, since several fixups may share it.
 */
export interface Fixup {
  readonly offset: number;
  readonly type: number;
  readonly bits: number;
  target: LinkSymbol;
  readonly addend: number;
}

/** An object's part of one DWARF section. */
export interface DebugPart {
  readonly subtype: number;
  readonly csect: Csect;
}

const NO_CONTENTS = new Uint8Array();

export function newCsect(
  fields: Pick<Csect, "name" | "origin" | "mappingClass" | "section" | "alignment" | "size"> & Partial<Csect>,
): Csect {
  const { name, origin, mappingClass, section, alignment, size, contents = NO_CONTENTS, fixups = [] } = fields;
  return { name, origin, mappingClass, section, alignment, size, contents, fixups, definitions: [], address: 0 };
}

/** Gives a csect that the linker made a name that only the linker can refer to. */
export function privateSymbol(csect: Csect, offset = 0): LinkSymbol {
  const { name } = csect;
  const definition = {
    name,
    csect,
    offset,
    storageClass: StorageClass.hidden,
    visibility: Visibility.unspecified,
    isCommon: false,
  };
  if (csect.definitions.length === 0) csect.definitions.push({ ...definition, offset: 0 });
  return { name, definition };
}

export function addressOf({ definition, import: imported }: LinkSymbol): number {
  return definition ? definition.csect.address + definition.offset : (imported?.address ?? 0);
}

/** `.name` is a function's code, and `name` its descriptor. */
export const isEntryPoint = (name: string): boolean => name.startsWith(".");
export const sourceName = (name: string): string => (isEntryPoint(name) ? name.slice(1) : name);

/** How compilers mark constructors and destructors: the kind, then the priority in hexadecimal. */
export const CONSTRUCTOR_NAME = /^__s(init|term)([\da-f]{8})_/;

const TOC_CLASSES: readonly number[] = [MappingClass.TC, MappingClass.TD, MappingClass.TE];
export const isInToc = (csect: Csect): boolean => TOC_CLASSES.includes(csect.mappingClass);

export const alignUp = (value: number, alignment: number): number => Math.ceil(value / 2 ** alignment) * 2 ** alignment;

/** Where a fixup is, in the user's terms: "main in a.c". */
export function describePlace(csect: Csect, offset: number): string {
  const isFromSource = (name: string): boolean => name !== "" && !CONSTRUCTOR_NAME.test(sourceName(name));
  const holder = csect.definitions.findLast(
    (definition) => definition.offset <= offset && isFromSource(definition.name),
  );
  return holder ? `${sourceName(holder.name)} in ${csect.origin}` : csect.origin;
}
