import type { LineRow } from "./dwarf/line-program.ts";
import { isPathOf, LineTable, type SourceLines, startsAmong } from "./dwarf/line-table.ts";
import type { XcoffFile } from "./file.ts";
import type { FunctionIndex } from "./functions.ts";
import type { GoFunction } from "./go-functions.ts";
import { lastAtOrBefore } from "./search.ts";

/** The lines that Go's runtime keeps for its own tracebacks, which stripping does not remove. */
class GoLines implements SourceLines {
  readonly #index: FunctionIndex;
  #latest: { of: GoFunction; rows: LineRow[] } | undefined;

  constructor(index: FunctionIndex) {
    this.#index = index;
  }

  at(address: number): LineRow | undefined {
    const go = this.#index.at(address)?.go;
    return go && lastAtOrBefore(this.#rowsOf(go), address);
  }

  startsOf(file: string, line: number): LineRow[] {
    const rows = this.#index.functions.flatMap(({ go }) =>
      go?.files.some(({ value }) => isPathOf(value, file)) ? this.#rowsOf(go) : [],
    );
    return startsAmong(rows, file, line);
  }

  /** What comes before the frame is made may run twice, if the stack has to grow. */
  afterPrologue({ address }: { address: number }): number {
    return this.#index.at(address)?.go?.frameSizes.find(({ value }) => value > 0)?.address ?? address;
  }

  #rowsOf(go: GoFunction): LineRow[] {
    if (this.#latest?.of === go) return this.#latest.rows;
    const { files } = go;
    const rows = go.lines.map(({ address, value: line }) => {
      const file = lastAtOrBefore(files, address)?.value ?? "";
      return { address, file, line, isStatement: true, endsPrologue: false };
    });
    this.#latest = { of: go, rows };
    return rows;
  }
}

/** A file's lines, from DWARF or else from Go's own table. */
export function sourceLinesOf(file: XcoffFile, functions: FunctionIndex): SourceLines {
  const table = new LineTable(file);
  return table.rows.length > 0 ? table : new GoLines(functions);
}
