import { ALIGNMENT_SHIFT, StorageClass, SYMBOL_TYPE_MASK, VISIBILITY_MASK, type Width } from "./constants.ts";
import { NameTable } from "./names.ts";
import { CSECT_AUXILIARY, SYMBOL } from "./records.ts";
import type { Region } from "./region.ts";

/** What a symbol of class external, weak or hidden says of its csect. */
export interface CsectInfo {
  readonly symbolType: number;
  readonly mappingClass: number;
  /** The base-2 logarithm. */
  readonly alignment: number;
  /** The csect's size; for a label, the index of the symbol of the csect that holds it. */
  readonly length: number;
}

export interface XcoffSymbol {
  /** The place in the table, by which relocations refer to it. Auxiliary entries take up indexes too. */
  readonly index: number;
  readonly name: string;
  readonly value: number;
  readonly sectionNumber: number;
  readonly storageClass: number;
  readonly visibility: number;
  readonly csect: CsectInfo | undefined;
}

/** Storage classes with this bit are dbx's stabs, whose names are in the .debug section. */
const STAB_CLASS = 0x80;
const STRING_TABLE_LENGTH_SIZE = 4;
const CSECT_CLASSES: readonly number[] = [StorageClass.external, StorageClass.weak, StorageClass.hidden];

/** Reads the `count` entries at `offset` in `file`, leaving out stabs. */
export function readSymbols(file: Region, width: Width, offset: number, count: number): XcoffSymbol[] {
  if (offset === 0 || count === 0) return [];
  const layout = SYMBOL[width];
  const table = file.part(offset, count * layout.size, "the symbol table");
  const names = new NameTable(stringTable(file, offset + table.size));
  const symbols: XcoffSymbol[] = [];
  for (let index = 0; index < count; index++) {
    const at = index * layout.size;
    const entry = layout.read(table, at);
    const { value, sectionNumber, storageClass, auxiliaryCount } = entry;
    if ((storageClass & STAB_CLASS) === 0) {
      const hasCsect = auxiliaryCount > 0 && CSECT_CLASSES.includes(storageClass);
      symbols.push({
        index,
        name: names.nameOf(entry, table, at),
        value,
        sectionNumber,
        storageClass,
        visibility: entry.type & VISIBILITY_MASK,
        csect: hasCsect ? readCsectInfo(table, width, at + auxiliaryCount * layout.size) : undefined,
      });
    }
    index += auxiliaryCount;
  }
  return symbols;
}

function stringTable(file: Region, at: number): Region {
  const size = at + STRING_TABLE_LENGTH_SIZE <= file.size ? file.view.getUint32(at) : 0;
  return file.part(at, size, "the string table");
}

function readCsectInfo(table: Region, width: Width, at: number): CsectInfo {
  const { alignmentAndType, mappingClass, length, lengthHigh } = CSECT_AUXILIARY[width].read(table, at);
  return {
    symbolType: alignmentAndType & SYMBOL_TYPE_MASK,
    mappingClass,
    alignment: alignmentAndType >> ALIGNMENT_SHIFT,
    length: lengthHigh * 2 ** 32 + length,
  };
}
