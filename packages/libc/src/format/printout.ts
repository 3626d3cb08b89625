/** Text too long to hold, such as a width of two billion. It is made a piece at a time. */
interface Run {
  length: number;
  piece(offset: number, length: number): string;
}

/** Longer text than this is a run. */
export const PIECE = 65536;

/** What `printf` makes. Nearly always it is one short string. */
export class Printout {
  /** How many characters there are. */
  count = 0;
  /** All that follows the last run. */
  text = "";
  #earlier?: (string | Run)[];

  get isShort(): boolean {
    return this.#earlier === undefined;
  }

  add(text: string, count: number = text.length): void {
    this.text += text;
    this.count += count;
    if (this.text.length > PIECE) this.addRun(0, () => "");
  }

  addRun(length: number, piece: Run["piece"]): void {
    this.#earlier ??= [];
    this.#earlier.push(this.text, { length, piece });
    this.text = "";
    this.count += length;
  }

  repeat(character: string, count: number): void {
    if (count > PIECE) this.addRun(count, (_, length) => character.repeat(length));
    else if (count > 0) this.add(character.repeat(count));
  }

  *pieces(): Generator<string> {
    for (const part of this.#earlier ?? []) {
      if (typeof part === "string") yield part;
      else for (let at = 0; at < part.length; at += PIECE) yield part.piece(at, Math.min(PIECE, part.length - at));
    }
    yield this.text;
  }
}
