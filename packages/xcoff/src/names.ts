import { INLINE_NAME_SIZE } from "./records.ts";
import { FormatError, type Region } from "./region.ts";

/** Names may share their endings, but a small table must not be made to yield gigabytes of text. */
const MAX_SHARING = 64;

/** A string table, which holds the names that do not fit in their symbols. */
export class NameTable {
  readonly #strings: Region;
  readonly #known = new Map<number, string>();
  #allowance: number;

  constructor(strings: Region) {
    this.#strings = strings;
    this.#allowance = strings.size * MAX_SHARING;
  }

  /** The name of the symbol `entry`, which was read from `table` at `at`. */
  nameOf(entry: { inlineName: number; nameOffset: number }, table: Region, at: number): string {
    if (entry.inlineName !== 0) return table.text(at, INLINE_NAME_SIZE);
    return entry.nameOffset === 0 ? "" : this.at(entry.nameOffset);
  }

  at(offset: number): string {
    let name = this.#known.get(offset);
    if (name === undefined) {
      name = this.#strings.text(offset);
      this.#allowance -= name.length;
      if (this.#allowance < 0) throw new FormatError(`the names in ${this.#strings.description} run into each other`);
      this.#known.set(offset, name);
    }
    return name;
  }
}
