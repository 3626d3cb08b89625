/** Parses the language of `sed`. */
import type { ByteString } from "@pase/kernel";
import { Failure } from "../failure.ts";
import { Expression } from "./expressions.ts";

/** An empty pattern means the one that was used last. */
export type Pattern = Expression | "previous";
export type Address = number | "last" | Pattern;

export interface Substitution {
  readonly pattern: Pattern;
  /** A number stands for a group, and 0 for the whole match. */
  readonly replacement: (ByteString | number)[];
  /** The first match to replace, counted from 1. */
  readonly first: number;
  readonly isGlobal: boolean;
  readonly prints: boolean;
}

export interface SedCommand {
  readonly addresses: Address[];
  readonly isNegated: boolean;
  readonly letter: string;
  /** The text of `a`, `i` and `c`, a label, the status of `q`, or the file of `r`. */
  text: ByteString;
  /** Where `b` and `t` go, and where a block ends. */
  target: number;
  substitution?: Substitution;
  translation?: Map<string, string>;
}

const unescaped = (text: ByteString): ByteString =>
  text.replace(/\\(.)/gs, (_, next) => (next === "n" ? "\n" : next === "t" ? "\t" : next));

class ScriptParser {
  readonly #script: ByteString;
  readonly #extended: boolean;
  #at = 0;

  constructor(script: ByteString, extended: boolean) {
    this.#script = script;
    this.#extended = extended;
  }

  parse(): SedCommand[] {
    const [commands, blocks]: SedCommand[][] = [[], []];
    while (this.#skipSeparators()) {
      const command = this.#command();
      commands.push(command);
      if (command.letter === "{") blocks.push(command);
      if (command.letter === "}") (blocks.pop() ?? this.#fail("there is no { for this }")).target = commands.length;
    }
    if (blocks.length > 0) this.#fail("a closing } is missing");
    const labels = new Map(commands.flatMap(({ letter, text }, index) => (letter === ":" ? [[text, index]] : [])));
    for (const jump of commands.filter(({ letter }) => letter === "b" || letter === "t")) {
      jump.target =
        jump.text === "" ? commands.length : (labels.get(jump.text) ?? this.#fail(`there is no label ${jump.text}`));
    }
    return commands;
  }

  #fail(message: string): never {
    throw new Failure(`character ${Math.min(this.#at, this.#script.length)} of the script: ${message}`, 1);
  }

  #take(sticky: RegExp): ByteString {
    sticky.lastIndex = this.#at;
    const taken = sticky.exec(this.#script)?.[0] ?? "";
    this.#at += taken.length;
    return taken;
  }

  /** Returns whether a command follows. */
  #skipSeparators(): boolean {
    while (this.#take(/[\s;]+|#.*/y) !== "");
    return this.#at < this.#script.length;
  }

  /** Reads up to `delimiter`, which a backslash or, in a pattern, brackets make ordinary. */
  #delimited(delimiter: string, isPattern: boolean): ByteString {
    let text = "";
    for (;;) {
      const part =
        (isPattern && delimiter !== "[" && this.#take(/\[\^?\]?(?:\[:\w+:\]|[^\]\n]){0,1000}\]/y)) ||
        this.#take(/\\?./sy);
      if (part === "" || part === "\n") this.#fail(`a closing ${delimiter} is missing`);
      if (part === delimiter) return text;
      text += part === `\\${delimiter}` && (isPattern || delimiter !== "&") ? delimiter : part;
    }
  }

  #pattern(text: ByteString, ignoreCase: boolean): Pattern {
    const pattern = text.replace(/\\./gs, (pair) => (/[nt]/.test(pair) ? unescaped(pair) : pair));
    return text === "" ? "previous" : new Expression(pattern, { extended: this.#extended, ignoreCase });
  }

  #address(): Address | undefined {
    const start = this.#take(/\d+|\$|\/|\\./y);
    if (start === "" || start === "$") return start === "" ? undefined : "last";
    return /^\d/.test(start)
      ? Number(start)
      : this.#pattern(this.#delimited(start[start.length - 1], true), this.#take(/I/y) !== "");
  }

  #command(): SedCommand {
    const first = this.#address();
    const addresses = first === undefined ? [] : [first];
    if (first !== undefined && this.#take(/ *, */y))
      addresses.push(this.#address() ?? this.#fail("an address is missing"));
    const [isNegated, letter] = [this.#take(/[ \t]*!?[ \t]*/y).includes("!"), this.#take(/./sy)];
    const command: SedCommand = { addresses, isNegated, letter, text: "", target: 0 };
    if (!/[{}=:aibcdDgGhHnNpPqrstxy]/.test(letter))
      this.#fail(letter.trim() === "" ? "a command is missing" : `unknown command ${letter}`);
    if ("aic".includes(letter)) command.text = this.#text();
    else if (":btq".includes(letter)) command.text = this.#take(/[^;\n}]*/y).trim();
    else if (letter === "r") command.text = this.#take(/[^\n]*/y).trim();
    else if (letter === "s") command.substitution = this.#substitution(this.#take(/./y));
    else if (letter === "y") command.translation = this.#translation(this.#take(/./y));
    this.#take(/[ \t]*/y);
    if (letter !== "{" && !/^[;\n}#]?$/.test(this.#script.charAt(this.#at)))
      this.#fail(`unexpected text after the command ${letter}`);
    return command;
  }

  #text(): ByteString {
    this.#take(/[ \t]*(\\\n?)?/y);
    let text = "";
    for (let part = "\\"; part !== ""; text += part.startsWith("\\") ? part.slice(1) : part)
      part = this.#take(/[^\\\n]+|\\.?/sy);
    return `${text}\n`;
  }

  #substitution(delimiter: string): Substitution {
    const [written, text, flags] = [
      this.#delimited(delimiter, true),
      this.#delimited(delimiter, false),
      this.#take(/[gpIi\d]*/y),
    ];
    const pattern = this.#pattern(written, /i/i.test(flags));
    const replacement = (text.match(/[^\\&]+|\\?./gs) ?? []).map((part) =>
      part === "&" ? 0 : /^\\\d/.test(part) ? Number(part[1]) : unescaped(part),
    );
    const stray = replacement.find(
      (part) => typeof part === "number" && pattern !== "previous" && part > pattern.groupCount,
    );
    if (stray !== undefined) this.#fail(`the pattern has no group ${stray}`);
    return {
      pattern,
      replacement,
      first: Number(/\d+/.exec(flags) ?? 1),
      isGlobal: flags.includes("g"),
      prints: flags.includes("p"),
    };
  }

  #translation(delimiter: string): Map<string, string> {
    const [from, to] = [unescaped(this.#delimited(delimiter, false)), unescaped(this.#delimited(delimiter, false))];
    if (from.length !== to.length) this.#fail("the two lists of y differ in length");
    return new Map(Array.from(from, (byte, index) => [byte, to[index]]));
  }
}

export const parseSedScript = (script: ByteString, extended: boolean): SedCommand[] =>
  new ScriptParser(script, extended).parse();
