/** Folds the turns of a loop away, so that a million calls may be a screenful. */

/** The most rows in one turn of a loop that is recognised. */
const LONGEST_PERIOD = 24;
const FEWEST_FOLDED = 8;
const FEWEST_TURNS = 3;

export interface Fold {
  /** The first row that it hides. */
  readonly row: number;
  readonly period: number;
  readonly turns: number;
}

/** What the diagram lists: rows, and in the place of those that a fold hides, `~index` of that fold. */
export interface View {
  readonly entries: Int32Array;
  readonly folds: readonly Fold[];
}

/** `isAlike` compares two rows. A fold whose first row is in `opened` is left open. */
export function fold(
  rows: Int32Array,
  isAlike: (first: number, second: number) => boolean,
  opened: ReadonlySet<number>,
): View {
  const entries = new Int32Array(rows.length);
  const folds: Fold[] = [];
  let length = 0;
  for (let at = 0; at < rows.length; ) {
    let [period, turns] = [1, 0];
    for (let tried = 1; tried <= LONGEST_PERIOD && turns * period < 4 * LONGEST_PERIOD; tried++) {
      let end = at + tried;
      while (end < rows.length && isAlike(rows[end], rows[end - tried])) end++;
      const more = Math.floor((end - at) / tried) - 1;
      if (more >= FEWEST_TURNS && more * tried >= FEWEST_FOLDED && more * tried > turns * period) {
        [period, turns] = [tried, more];
      }
    }
    const end = at + period * (turns + 1);
    const isFolded = turns > 0 && !opened.has(rows[at + period]);
    for (let next = at; next < (isFolded ? at + period : end); next++) entries[length++] = rows[next];
    if (isFolded) entries[length++] = ~(folds.push({ row: rows[at + period], period, turns }) - 1);
    at = end;
  }
  return { entries: entries.subarray(0, length), folds };
}

export const rowOfEntry = ({ entries, folds }: View, position: number): number =>
  entries[position] < 0 ? folds[~entries[position]].row : entries[position];

/** The position of the last entry that begins at or before a row. */
export function positionOf(view: View, row: number): number {
  let [low, high] = [0, view.entries.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (rowOfEntry(view, middle) <= row) low = middle;
    else high = middle - 1;
  }
  return low;
}
