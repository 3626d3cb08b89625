import { DwarfSection, SectionType } from "../constants.ts";
import type { XcoffFile } from "../file.ts";
import { ifIntact, Region } from "../region.ts";
import { lastAtOrBefore } from "../search.ts";
import { readCompilationFolders } from "./compile-units.ts";
import { Cursor } from "./cursor.ts";
import { type LineRow, runLineProgram } from "./line-program.ts";

/** Source lines and link addresses, from DWARF. It is empty if the file has none, or if what it has is damaged. */
export class LineTable {
  /** In order of address. */
  readonly rows: readonly LineRow[];

  constructor(file: XcoffFile) {
    const text = file.section(SectionType.text);
    // The linker leaves the lines of the code that it drops at address zero.
    const isKept = ([{ address }]: LineRow[]): boolean => text !== undefined && address >= text.address;
    const sequences = ifIntact(() => readSequences(file)).filter(isKept);
    this.rows = sequences.sort(([a], [b]) => a.address - b.address).flat();
  }

  at(address: number): LineRow | undefined {
    const row = lastAtOrBefore(this.rows, address);
    return row && row.line > 0 ? row : undefined;
  }

  /**
   * Where the code of a line starts, or that of the next line that has any. A line may have several places.
   * @param file a path, or the end of one: "report.c"
   */
  startsOf(file: string, line: number): LineRow[] {
    const isInFile = (row: LineRow): boolean => row.file === file || row.file.endsWith(`/${file}`);
    const starts = this.rows.filter((row, index) => {
      const previous = this.rows[index - 1];
      const continues = previous?.line === row.line && previous.file === row.file && previous.isStatement;
      return row.line >= line && row.isStatement && !continues && isInFile(row);
    });
    const nearest = starts.reduce((least, row) => Math.min(least, row.line), Number.POSITIVE_INFINITY);
    return starts.filter((row) => row.line === nearest);
  }

  /** Where to stop in the function at `address`: after its prologue, if the table says where that ends. */
  afterPrologue({ address, size }: { address: number; size: number }): number {
    return (
      this.rows.find((row) => row.endsPrologue && row.address >= address && row.address < address + size)?.address ??
      address
    );
  }
}

function readSequences(file: XcoffFile): LineRow[][] {
  const section = (subtype: number): Region => {
    const found = file.sections.find(
      (candidate) => candidate.type === SectionType.dwarf && candidate.subtype === subtype,
    );
    return new Region(found?.contents ?? new Uint8Array(), `the section ${found?.name}`);
  };
  const sections = {
    info: section(DwarfSection.info),
    abbreviations: section(DwarfSection.abbreviations),
    strings: section(DwarfSection.strings),
  };
  const folders = new Map(ifIntact(() => readCompilationFolders(sections)));
  const units: LineRow[][][] = [];
  for (const cursor = new Cursor(section(DwarfSection.lines)); !cursor.done; ) {
    const folder = folders.get(cursor.at) ?? "";
    units.push(runLineProgram(cursor.unit(), folder));
  }
  return units.flat();
}
