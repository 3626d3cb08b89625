/** Go programs are often stripped and have no traceback tables, but their runtime keeps its own list of functions. */
import type { Section } from "./file.ts";
import { layouts } from "./layout.ts";
import { NameTable } from "./names.ts";
import { Region } from "./region.ts";

export interface GoFunction {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

/** The table's magic numbers in Go 1.18 and from Go 1.20. */
const MAGICS = [0xffff_fff0, 0xffff_fff1];
/** Two bytes of padding, the size of an instruction, and that of a pointer. */
const ARCHITECTURE = 0x0000_0408;
const ALIGNMENT = 8;

// biome-ignore format: a table
const HEADER = layouts("Go's function table", [72, 72], {
  functionCount:   [[8, 8]],
  textStart:       [[24, 8]],
  namesOffset:     [[32, 8]],
  namesEnd:        [[40, 8]],
  functionsOffset: [[64, 8]],
})[64];
const ENTRY = layouts("a Go function's entry", [8, 8], { codeOffset: [[0, 4]], detailsOffset: [[4, 4]] })[64];
const DETAILS = layouts("a Go function's details", [8, 8], { nameOffset: [[4, 4]] })[64];

/** Empty unless the text section is a Go program's. Throws `FormatError`. */
export function readGoFunctions(text: Section): GoFunction[] {
  const section = new Region(text.contents, text.name);
  const { view } = section;
  for (let at = -text.address & (ALIGNMENT - 1); at + HEADER.size <= section.size; at += ALIGNMENT) {
    if (view.getUint32(at + 4) === ARCHITECTURE && MAGICS.includes(view.getUint32(at))) {
      return readTable(section.part(at, section.size - at, "Go's function table"), text.address);
    }
  }
  return [];
}

function readTable(table: Region, textAddress: number): GoFunction[] {
  const { functionCount, textStart, namesOffset, namesEnd, functionsOffset } = HEADER.read(table, 0);
  const names = new NameTable(table.part(namesOffset, namesEnd - namesOffset, "Go's function names"));
  // One more code offset marks the end of the last function.
  const entries = table.part(functionsOffset, (functionCount + 1) * ENTRY.size, "Go's list of functions");
  const [codeOffset, detailsOffset] = [ENTRY.column(entries, "codeOffset"), ENTRY.column(entries, "detailsOffset")];
  const base = textStart || textAddress;
  return Array.from({ length: functionCount }, (_, index) => ({
    name: names.at(DETAILS.read(table, functionsOffset + detailsOffset(index)).nameOffset),
    start: base + codeOffset(index),
    end: base + codeOffset(index + 1),
  }));
}
