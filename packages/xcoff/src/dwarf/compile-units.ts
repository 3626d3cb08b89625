/** The one thing that line tables need from .dwinfo: the folder in which each file was compiled. */
import { NameTable } from "../names.ts";
import { FormatError, type Region } from "../region.ts";
import { Cursor } from "./cursor.ts";

const Attribute = { statementList: 0x10, compilationFolder: 0x1b };
const Form = {
  address: 0x01,
  data2: 0x05,
  data4: 0x06,
  data8: 0x07,
  string: 0x08,
  data1: 0x0b,
  flag: 0x0c,
  signed: 0x0d,
  stringOffset: 0x0e,
  unsigned: 0x0f,
  sectionOffset: 0x17,
  flagPresent: 0x19,
};
const FIXED_SIZES = new Map([
  [Form.data1, 1],
  [Form.flag, 1],
  [Form.data2, 2],
  [Form.data4, 4],
  [Form.data8, 8],
]);
/** A unit's own abbreviation is the first or nearly so. The bound keeps many units from each searching a long table. */
const MAX_ABBREVIATION_BYTES = 16_384;

export const VERSIONS = { oldest: 2, newest: 4 };

export interface DebugSections {
  readonly info: Region;
  readonly abbreviations: Region;
  readonly strings: Region;
}

/** Each unit's folder, by the offset of its line table. */
export function readCompilationFolders({ info, abbreviations, strings }: DebugSections): [number, string][] {
  const names = new NameTable(strings);
  const folders: [number, string][] = [];
  for (const units = new Cursor(info); !units.done; ) {
    const unit = units.unit();
    if (unit.done || unit.integer(2) > VERSIONS.newest) continue;
    const tableAt = unit.offset();
    const table = new Cursor(abbreviations, tableAt).take(
      Math.min(MAX_ABBREVIATION_BYTES, abbreviations.size - tableAt),
    );
    const addressSize = unit.integer(1);
    const values = new Map(
      findAbbreviation(table, unit.leb128()).map(([attribute, form]) => [
        attribute,
        readValue(unit, form, addressSize, names),
      ]),
    );
    const [lineTable, folder] = [values.get(Attribute.statementList), values.get(Attribute.compilationFolder)];
    if (typeof lineTable === "number" && typeof folder === "string") folders.push([lineTable, folder]);
  }
  return folders;
}

function findAbbreviation(table: Cursor, wanted: number): [attribute: number, form: number][] {
  for (;;) {
    const code = table.leb128();
    table.leb128(); // the tag
    table.skip(1); // whether it has children
    const attributes: [number, number][] = [];
    do attributes.push([table.leb128(), table.leb128()]);
    while (attributes.at(-1)?.[0] !== 0);
    if (code === wanted) return attributes.slice(0, -1);
  }
}

function readValue(unit: Cursor, form: number, addressSize: number, names: NameTable): number | string {
  switch (form) {
    case Form.address:
      return unit.integer(addressSize);
    case Form.string:
      return unit.text();
    case Form.stringOffset:
      return names.at(unit.offset());
    case Form.sectionOffset:
      return unit.offset();
    case Form.signed:
    case Form.unsigned:
      return unit.leb128();
    case Form.flagPresent:
      return 1;
  }
  const size = FIXED_SIZES.get(form);
  if (size === undefined) throw new FormatError(`a compilation unit has an attribute of form ${form}`);
  return unit.integer(size);
}
