import { DwarfSection, SectionType } from "../constants.ts";
import type { XcoffFile } from "../file.ts";
import { ifIntact } from "../region.ts";
import { lastAtOrBefore } from "../search.ts";
import { Attribute } from "./constants.ts";
import { Cursor } from "./cursor.ts";
import { type LineRow, runLineProgram } from "./line-program.ts";
import { DebugSections } from "./units.ts";

/** Source lines and link addresses. */
export interface SourceLines {
  at(address: number): LineRow | undefined;
  /**
   * Where the code of a line starts, or that of the next line that has any. A line may have several places.
   * @param file a path, or the end of one: "report.c"
   */
  startsOf(file: string, line: number): LineRow[];
  /** Where to stop in a function: after its prologue, if it is known where that ends. */
  afterPrologue(code: { address: number; size: number }): number;
}

export const isPathOf = (path: string, file: string): boolean => path === file || path.endsWith(`/${file}`);

export function startsAmong(rows: readonly LineRow[], file: string, line: number): LineRow[] {
  const starts = rows.filter((row, index) => {
    const previous = rows[index - 1];
    const continues = previous?.line === row.line && previous.file === row.file && previous.isStatement;
    return row.line >= line && row.isStatement && !continues && isPathOf(row.file, file);
  });
  const nearest = starts.reduce((least, row) => Math.min(least, row.line), Number.POSITIVE_INFINITY);
  return starts.filter((row) => row.line === nearest);
}

/** The lines that DWARF gives. It is empty if the file has none, or if what it has is damaged. */
export class LineTable implements SourceLines {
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

  startsOf(file: string, line: number): LineRow[] {
    return startsAmong(this.rows, file, line);
  }

  afterPrologue({ address, size }: { address: number; size: number }): number {
    return (
      this.rows.find((row) => row.endsPrologue && row.address >= address && row.address < address + size)?.address ??
      address
    );
  }
}

function readSequences(file: XcoffFile): LineRow[][] {
  const sections = new DebugSections(file);
  const folders = new Map(
    sections.units.map(({ root }) => [root.get(Attribute.statementList), root.get(Attribute.compilationFolder)]),
  );
  const units: LineRow[][][] = [];
  for (const cursor = new Cursor(sections.section(DwarfSection.lines)); !cursor.done; ) {
    const folder = folders.get(cursor.at);
    units.push(runLineProgram(cursor.unit(), typeof folder === "string" ? folder : ""));
  }
  return units.flat();
}
