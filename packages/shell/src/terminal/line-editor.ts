/** A line that is being typed, and the Emacs keys that edit it. It knows nothing of terminals. */

export type Effect = "accept" | "end" | "complete" | "clear";

const MAX_HISTORY = 1000;
const control = (letter: string): string => String.fromCharCode(letter.charCodeAt(0) & 0x1f);

/** What terminals send for their named keys, after the escape, and the key that means the same. */
const SYNONYMS: Record<string, string> = {
  "[A": control("P"),
  OA: control("P"),
  "[B": control("N"),
  OB: control("N"),
  "[C": control("F"),
  OC: control("F"),
  "[D": control("B"),
  OD: control("B"),
  "[H": control("A"),
  OH: control("A"),
  "[1~": control("A"),
  "[F": control("E"),
  OF: control("E"),
  "[4~": control("E"),
  "[1;5C": "\x1bf",
  "[1;5D": "\x1bb",
};

export class LineEditor {
  /** One string to a character. */
  characters: string[] = [];
  cursor = 0;
  readonly #history: string[] = [];
  /** The history, with this line's changes to it, then the new line. */
  #drafts: string[] = [""];
  #draft = 0;
  #killed = "";

  readonly #edits: Record<string, () => void> = {
    [control("A")]: () => this.#moveTo(0),
    [control("E")]: () => this.#moveTo(Infinity),
    [control("B")]: () => this.#moveTo(this.cursor - 1),
    [control("F")]: () => this.#moveTo(this.cursor + 1),
    "\x1bb": () => this.#moveTo(this.#wordStart()),
    "\x1bf": () => this.#moveTo(this.#wordEnd()),
    [control("H")]: () => this.#remove(this.cursor - 1, this.cursor),
    "\x7f": () => this.#remove(this.cursor - 1, this.cursor),
    [control("D")]: () => this.#remove(this.cursor, this.cursor + 1),
    "\x1b[3~": () => this.#remove(this.cursor, this.cursor + 1),
    [control("K")]: () => this.#kill(this.cursor, Infinity),
    [control("U")]: () => this.#kill(0, this.cursor),
    [control("W")]: () => this.#kill(this.#wordStart(), this.cursor),
    [control("Y")]: () => this.insert(this.#killed),
    [control("P")]: () => this.#recall(-1),
    [control("N")]: () => this.#recall(1),
  };

  get text(): string {
    return this.characters.join("");
  }

  begin(): void {
    this.#drafts = [...this.#history, ""];
    this.#draft = this.#history.length;
    this.#show("");
  }

  /** `pressed` is one character, or a whole escape sequence. */
  press(pressed: string): Effect | undefined {
    const key = pressed.startsWith("\x1b") ? (SYNONYMS[pressed.slice(1)] ?? pressed) : pressed;
    if (key === "\r" || key === "\n") return this.#accept();
    if (key === "\t") return "complete";
    if (key === control("L")) return "clear";
    if (key === control("D") && this.characters.length === 0) return "end";
    if (key in this.#edits) this.#edits[key]();
    else if (key >= " ") this.insert(key);
    return undefined;
  }

  insert(text: string): void {
    for (const character of text) this.characters.splice(this.cursor++, 0, character);
  }

  #accept(): Effect {
    if (this.text.trim() !== "" && this.text !== this.#history.at(-1)) this.#history.push(this.text);
    if (this.#history.length > MAX_HISTORY) this.#history.shift();
    return "accept";
  }

  #show(text: string): void {
    this.characters = Array.from(text);
    this.cursor = this.characters.length;
  }

  #recall(step: number): void {
    if (this.#drafts[this.#draft + step] === undefined) return;
    this.#drafts[this.#draft] = this.text;
    this.#draft += step;
    this.#show(this.#drafts[this.#draft]);
  }

  #moveTo(place: number): void {
    this.cursor = Math.min(Math.max(place, 0), this.characters.length);
  }

  #remove(from: number, to: number): string {
    this.#moveTo(from);
    return this.characters.splice(this.cursor, to - this.cursor).join("");
  }

  #kill(from: number, to: number): void {
    this.#killed = this.#remove(from, to);
  }

  #wordStart(): number {
    return this.characters.findLastIndex(
      (character, at, all) => at < this.cursor && character !== " " && (all[at - 1] ?? " ") === " ",
    );
  }

  #wordEnd(): number {
    const last = this.characters.findIndex(
      (character, at, all) => at >= this.cursor && character !== " " && (all[at + 1] ?? " ") === " ",
    );
    return last < 0 ? Infinity : last + 1;
  }
}
