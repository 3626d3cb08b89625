/** Go programs are often stripped and have no traceback tables, but their runtime keeps its own list of functions. */
import { Cursor } from "./dwarf/cursor.ts";
import type { Section } from "./file.ts";
import { layouts } from "./layout.ts";
import { NameTable } from "./names.ts";
import { ifIntact, Region } from "./region.ts";
import { lastAtOrBefore } from "./search.ts";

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
  unitsOffset:     [[40, 8]],
  filesOffset:     [[48, 8]],
  valuesOffset:    [[56, 8]],
  functionsOffset: [[64, 8]],
})[64];
const ENTRY = layouts("a Go function's entry", [8, 8], { codeOffset: [[0, 4]], detailsOffset: [[4, 4]] })[64];
// biome-ignore format: a table
const DETAILS = layouts("a Go function's details", [40, 40], {
  nameOffset:  [[4, 4]],
  frameSizes:  [[16, 4]],
  fileNumbers: [[20, 4]],
  lines:       [[24, 4]],
  unit:        [[32, 4]],
})[64];
const INSTRUCTION_SIZE = 4;
const FILE_OFFSET_SIZE = 4;

/** A value that holds from `address` up to the next step's. */
export interface Step<Value = number> {
  readonly address: number;
  readonly value: Value;
}

interface Table {
  readonly whole: Region;
  readonly header: ReturnType<typeof HEADER.read>;
  readonly fileNames: NameTable;
}

/** Its tables are decoded when they are asked for. A damaged one is empty. */
export class GoFunction {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  readonly #table: Table;
  readonly #detailsAt: number;

  constructor(name: string, start: number, end: number, table: Table, detailsAt: number) {
    this.name = name;
    this.start = start;
    this.end = end;
    this.#table = table;
    this.#detailsAt = detailsAt;
  }

  /** How far the stack pointer is below where it was on entry. */
  get frameSizes(): readonly Step[] {
    return this.#steps("frameSizes");
  }

  frameSizeAt(address: number): number {
    return lastAtOrBefore(this.frameSizes, address)?.value ?? 0;
  }

  get lines(): readonly Step[] {
    return this.#steps("lines");
  }

  get files(): readonly Step<string>[] {
    const { whole, header, fileNames } = this.#table;
    const { unit } = DETAILS.read(whole, this.#detailsAt);
    const pathOf = (number: number): string =>
      fileNames.at(new Cursor(whole, header.unitsOffset + (unit + number) * FILE_OFFSET_SIZE).offset());
    return ifIntact(() => this.#steps("fileNumbers").map(({ address, value }) => ({ address, value: pathOf(value) })));
  }

  /** Each step is a change of value, with its sign in the lowest bit, and then a count of instructions. */
  #steps(which: "frameSizes" | "fileNumbers" | "lines"): readonly Step[] {
    const { whole, header } = this.#table;
    const offset = DETAILS.read(whole, this.#detailsAt)[which];
    return ifIntact(() => {
      const cursor = new Cursor(whole, header.valuesOffset + offset);
      const steps: Step[] = [];
      for (let [address, value] = [this.start, -1]; offset !== 0 && address < this.end; ) {
        const change = cursor.leb128();
        if (change === 0 && steps.length > 0) break;
        value += change % 2 ? -(change + 1) / 2 : change / 2;
        steps.push({ address, value });
        address += Math.max(cursor.leb128(), 1) * INSTRUCTION_SIZE;
      }
      return steps;
    });
  }
}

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

function readTable(whole: Region, textAddress: number): GoFunction[] {
  const header = HEADER.read(whole, 0);
  const { functionCount, textStart, namesOffset, unitsOffset, filesOffset, valuesOffset, functionsOffset } = header;
  const names = new NameTable(whole.part(namesOffset, unitsOffset - namesOffset, "Go's function names"));
  const fileNames = new NameTable(whole.part(filesOffset, valuesOffset - filesOffset, "Go's file names"));
  const table = { whole, header, fileNames };
  // One more code offset marks the end of the last function.
  const entries = whole.part(functionsOffset, (functionCount + 1) * ENTRY.size, "Go's list of functions");
  const [codeOffset, detailsOffset] = [ENTRY.column(entries, "codeOffset"), ENTRY.column(entries, "detailsOffset")];
  const base = textStart || textAddress;
  return Array.from({ length: functionCount }, (_, index) => {
    const detailsAt = functionsOffset + detailsOffset(index);
    const name = names.at(DETAILS.read(whole, detailsAt).nameOffset);
    return new GoFunction(name, base + codeOffset(index), base + codeOffset(index + 1), table, detailsAt);
  });
}
