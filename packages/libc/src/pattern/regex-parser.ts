/** Parses POSIX basic and extended regular expressions, with AIX's `\<` and `\>`. */
import type { CharacterRules, CharacterTest } from "../locale/characters.ts";
import { systemLimits } from "../types/limits.ts";
import { type BracketFault, parseBracket } from "./bracket.ts";

export type Anchor = "lineStart" | "lineEnd" | "wordStart" | "wordEnd";

export type RegexNode =
  | { kind: "character"; test: CharacterTest }
  | { kind: "anchor"; anchor: Anchor }
  | { kind: "reference"; group: number }
  | { kind: "group"; group: number; body: RegexNode }
  | { kind: "repeat"; least: number; most: number; body: RegexNode }
  | { kind: "sequence"; items: RegexNode[] }
  | { kind: "choice"; items: RegexNode[] };

export interface RegexOptions {
  readonly extended: boolean;
  readonly ignoreCase: boolean;
  /** A newline ends a line for `^` and `$`, and is matched by neither `.` nor a negated list. */
  readonly newline: boolean;
  readonly rules: CharacterRules;
}

export type RegexFault =
  | BracketFault
  | "REG_EESCAPE"
  | "REG_ESUBREG"
  | "REG_EPAREN"
  | "REG_EBRACE"
  | "REG_BADBR"
  | "REG_BADRPT"
  | "REG_ESPACE";

export class RegexError extends Error {
  readonly fault: RegexFault;

  constructor(fault: RegexFault) {
    super(fault);
    this.fault = fault;
  }
}

const { RE_DUP_MAX } = systemLimits.values;
export const NEWLINE = 0x0a;
const MAX_NESTING = 500;

export class RegexParser {
  groupCount = 0;
  hasReferences = false;
  readonly #pattern: string[];
  readonly #options: RegexOptions;
  readonly #closedGroups = new Set<number>();
  #at = 0;

  constructor(pattern: string, options: RegexOptions) {
    this.#pattern = Array.from(pattern);
    this.#options = options;
  }

  parse(): RegexNode {
    const root = this.#choice(0);
    if (this.#at < this.#pattern.length) throw new RegexError("REG_EPAREN");
    return root;
  }

  #sees(text: string): boolean {
    return [...text].every((character, offset) => this.#pattern[this.#at + offset] === character);
  }

  #takes(text: string): boolean {
    if (!this.#sees(text)) return false;
    this.#at += text.length;
    return true;
  }

  /** How a parenthesis or brace is spelled when it is an operator. */
  #operator(character: string): string {
    return this.#options.extended ? character : `\\${character}`;
  }

  #choice(depth: number): RegexNode {
    if (depth > MAX_NESTING) throw new RegexError("REG_ESPACE");
    const items = [this.#sequence(depth)];
    while (this.#options.extended && this.#takes("|")) items.push(this.#sequence(depth));
    return items.length === 1 ? items[0] : { kind: "choice", items };
  }

  #endsSequence(depth: number): boolean {
    if (this.#at >= this.#pattern.length) return true;
    return this.#options.extended ? this.#sees("|") || (depth > 0 && this.#sees(")")) : this.#sees("\\)");
  }

  #sequence(depth: number): RegexNode {
    const items: RegexNode[] = [];
    // A basic expression's ^ is an anchor only here, and a * after it is ordinary.
    if (!this.#options.extended && this.#takes("^")) items.push({ kind: "anchor", anchor: "lineStart" });
    while (!this.#endsSequence(depth)) {
      let item = this.#atom(depth);
      for (let stacked = 1, bounds = this.#bounds(); bounds; stacked++, bounds = this.#bounds()) {
        if (item.kind === "anchor") throw new RegexError("REG_BADRPT");
        if (stacked > 4) throw new RegexError("REG_ESPACE");
        item = { kind: "repeat", least: bounds[0], most: bounds[1], body: item };
      }
      items.push(item);
    }
    return items.length === 1 ? items[0] : { kind: "sequence", items };
  }

  #bounds(): [least: number, most: number] | undefined {
    if (this.#takes("*")) return [0, Infinity];
    if (this.#options.extended && this.#takes("+")) return [1, Infinity];
    if (this.#options.extended && this.#takes("?")) return [0, 1];
    if (!this.#takes(this.#operator("{"))) return undefined;
    let text = "";
    while (!this.#takes(this.#operator("}"))) {
      if (this.#at >= this.#pattern.length) throw new RegexError("REG_EBRACE");
      text += this.#pattern[this.#at++];
    }
    const [, first, last = first] = /^(\d+)(?:,(\d*))?$/.exec(text) ?? [];
    const [least, most] = [Number(first), last === "" ? Infinity : Number(last)];
    if (!(least <= most && Math.max(least, Number(last)) <= RE_DUP_MAX)) throw new RegexError("REG_BADBR");
    return [least, most];
  }

  #atom(depth: number): RegexNode {
    const { extended, newline } = this.#options;
    if (this.#takes(this.#operator("("))) return this.#group(depth);
    if (this.#sees(this.#operator("{"))) throw new RegexError("REG_BADRPT");
    const character = this.#pattern[this.#at++];
    if (extended && "*+?".includes(character)) throw new RegexError("REG_BADRPT");
    if (character === "^" && extended) return { kind: "anchor", anchor: "lineStart" };
    if (character === "$" && (extended || this.#endsSequence(depth))) return { kind: "anchor", anchor: "lineEnd" };
    if (character === ".") return { kind: "character", test: (code) => !newline || code !== NEWLINE };
    if (character === "[") return this.#bracket();
    return character === "\\" ? this.#escape() : this.#literal(character);
  }

  #group(depth: number): RegexNode {
    const group = ++this.groupCount;
    const body = this.#choice(depth + 1);
    if (!this.#takes(this.#operator(")"))) throw new RegexError("REG_EPAREN");
    this.#closedGroups.add(group);
    return { kind: "group", group, body };
  }

  #escape(): RegexNode {
    const character = this.#pattern.at(this.#at++);
    if (character === undefined) throw new RegexError("REG_EESCAPE");
    if (character === "<" || character === ">")
      return { kind: "anchor", anchor: character === "<" ? "wordStart" : "wordEnd" };
    if (character < "1" || character > "9") return this.#literal(character);
    if (!this.#closedGroups.has(Number(character))) throw new RegexError("REG_ESUBREG");
    this.hasReferences = true;
    return { kind: "reference", group: Number(character) };
  }

  #literal(character: string): RegexNode {
    const wanted = character.codePointAt(0);
    return { kind: "character", test: this.#inEitherCase((code) => code === wanted) };
  }

  #bracket(): RegexNode {
    const { rules, newline } = this.#options;
    const bracket = parseBracket(this.#pattern, this.#at, { rules, negators: "^", backslashEscapes: false });
    if (typeof bracket === "string") throw new RegexError(bracket);
    this.#at = bracket.end;
    const lists = this.#inEitherCase(bracket.lists);
    const test: CharacterTest = bracket.negated ? (code) => !lists(code) && !(newline && code === NEWLINE) : lists;
    return { kind: "character", test: remembered(test) };
  }

  #inEitherCase(test: CharacterTest): CharacterTest {
    const { ignoreCase, rules } = this.#options;
    return ignoreCase
      ? remembered((code) => test(code) || test(rules.toLower(code)) || test(rules.toUpper(code)))
      : test;
  }
}

/** Asks `test` once about each of the first 256 characters. */
function remembered(test: CharacterTest): CharacterTest {
  const answers = new Int8Array(256);
  return (code) => {
    if (code >= answers.length) return test(code);
    answers[code] ||= test(code) ? 1 : -1;
    return answers[code] > 0;
  };
}
