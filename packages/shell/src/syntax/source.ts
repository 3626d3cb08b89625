/** The text of a script, which may arrive a line at a time. */
import type { ByteString, Task } from "@pase/kernel";
import { Failure } from "../failure.ts";

/** Gives the next line with its newline, or nothing at the end. `continues` says that a command is unfinished. */
export type LineSupply = (continues: boolean) => Task<ByteString>;

export interface SourceOptions {
  readonly firstLine?: number;
  readonly supply?: LineSupply;
  /** The text was saved by an editor, rather than put together by a program. */
  readonly isFile?: boolean;
}

export class SyntaxFailure extends Failure {
  readonly line: number;

  constructor(message: string, line: number) {
    super(message);
    this.line = line;
  }
}

const ENDS_IN_CONTINUATION = /(?<!\\)(?:\\\\)*\\\n$/;
/** Each alias copies the rest of its line, and the words of a command keep those copies alive. */
const MAX_COPIED_FOR_ALIASES = 64 << 20;

export class Source {
  line: number;
  readonly isFile: boolean;
  #text: ByteString;
  #at = 0;
  /** The lines after one that holds an alias, which are set aside so that they are not copied with it. */
  #later: ByteString = "";
  #copiedForAliases = 0;
  #supply: LineSupply | undefined;
  /** What was taken since the command began, in pieces, up to the start of `#text` or `#commandStart` in it. */
  #earlier: ByteString[] = [];
  #commandStart = 0;
  /** Aliases that are being read, each with the length of the text that follows its own. */
  #aliases: { name: string; following: number }[] = [];

  constructor(text: ByteString, { firstLine = 1, supply, isFile = false }: SourceOptions = {}) {
    this.#text = text;
    this.line = firstLine;
    this.#supply = supply;
    this.isFile = isFile;
  }

  fail(message: string): never {
    throw new SyntaxFailure(`syntax error: ${message}`, this.line);
  }

  /** Whether there is more text, after waiting for a line if need be. `peek` sees only what has arrived. */
  *hasMore(): Task<boolean> {
    if (this.#at < this.#text.length) return true;
    if (!this.#supply && this.#later === "") return false;
    const taken = this.#text.slice(this.#commandStart);
    if (taken !== "") this.#earlier.push(taken);
    [this.#text, this.#later, this.#at, this.#commandStart] = [this.#later, "", 0, 0];
    if (!this.#supply || this.#text !== "") return true;
    this.#aliases = [];
    let line: ByteString;
    do {
      line = yield* this.#supply(this.#earlier.length > 0 || this.#text !== "");
      this.#text += line;
    } while (line.endsWith("\\\n") && ENDS_IN_CONTINUATION.test(line));
    if (line === "") this.#supply = undefined;
    return this.#text !== "";
  }

  beginCommand(): void {
    this.#earlier = [];
    this.#commandStart = this.#at;
    this.#copiedForAliases = 0;
  }

  /** A place in the command, for `textSince`. */
  get mark(): { piece: number; offset: number } {
    return { piece: this.#earlier.length, offset: this.#at - this.#commandStart };
  }

  textSince({ piece, offset } = { piece: 0, offset: 0 }): ByteString {
    return (this.#earlier.slice(piece).join("") + this.#text.slice(this.#commandStart, this.#at)).slice(offset);
  }

  /** The next byte after any line continuations, or "" if none has arrived. */
  peek(): ByteString {
    while (this.#text.startsWith("\\\n", this.#at)) this.advance(2);
    return this.peekRaw();
  }

  peekRaw(count = 1): ByteString {
    return this.#text.slice(this.#at, this.#at + count);
  }

  advance(count = 1): ByteString {
    const taken = this.peekRaw(count);
    this.#at += taken.length;
    for (let found = taken.indexOf("\n"); found >= 0; found = taken.indexOf("\n", found + 1)) this.line++;
    return taken;
  }

  takes(character: ByteString): boolean {
    return this.peek() === character && this.advance() !== "";
  }

  /** Takes what a sticky expression matches here, which may be nothing. */
  take(expression: RegExp): ByteString {
    expression.lastIndex = this.#at;
    return expression.test(this.#text) ? this.advance(expression.lastIndex - this.#at) : "";
  }

  /** How many bytes have arrived and are not yet taken. */
  get remaining(): number {
    return this.#text.length - this.#at + this.#later.length;
  }

  /** Puts an alias's text before the rest, unless the word just read came from that alias. */
  substituteAlias(name: string, text: ByteString): boolean {
    const following = this.remaining;
    this.#aliases = this.#aliases.filter((alias) => alias.following <= following);
    if (this.#aliases.some((alias) => alias.name === name)) return false;
    this.#aliases.push({ name, following });
    this.#earlier.push(this.#text.slice(this.#commandStart, this.#at));
    const end = this.#later === "" ? this.#endOfLine() : this.#text.length;
    this.#copiedForAliases += end - this.#at;
    if (this.#copiedForAliases > MAX_COPIED_FOR_ALIASES) this.fail("too many aliases in one command");
    this.#later ||= this.#text.slice(end);
    [this.#text, this.#at, this.#commandStart] = [text + this.#text.slice(this.#at, end), 0, 0];
    this.line -= text.split("\n").length - 1;
    return true;
  }

  /** Just past the next newline that no backslash continues. */
  #endOfLine(): number {
    let end = this.#text.indexOf("\n", this.#at);
    while (end > 0 && this.#text[end - 1] === "\\") end = this.#text.indexOf("\n", end + 1);
    return end < 0 ? this.#text.length : end + 1;
  }
}
