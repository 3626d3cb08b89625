/** The shell's pattern notation, for `fnmatch`, `glob` and sh. */
import { asciiRules, type CharacterRules, type CharacterTest, codePoints } from "../locale/characters.ts";
import { parseBracket } from "./bracket.ts";

export interface WildcardOptions {
  readonly rules?: CharacterRules;
  /** A backslash is an ordinary character. */
  readonly noEscape?: boolean;
  /** Only a slash matches a slash. */
  readonly pathname?: boolean;
  /** Only a period matches a leading period. */
  readonly period?: boolean;
}

const STAR = "star";
const [SLASH, PERIOD] = [0x2f, 0x2e];

/** A number is that character and no other. */
type Step = number | CharacterTest | typeof STAR;

function parse(text: string, { rules = asciiRules, noEscape = false, pathname = false }: WildcardOptions): Step[] {
  const pattern = Array.from(text);
  const lastClose = pattern.lastIndexOf("]");
  const steps: Step[] = [];
  for (let at = 0; at < pattern.length; ) {
    let character = pattern[at++];
    if (character === "[" && at < lastClose) {
      const bracket = parseBracket(pattern, at, { rules, negators: "!^", backslashEscapes: !noEscape });
      if (typeof bracket !== "string" && !(pathname && pattern.slice(at, bracket.end).includes("/"))) {
        steps.push((code) => bracket.lists(code) !== bracket.negated);
        at = bracket.end;
        continue;
      }
    }
    if (character === "*") steps.push(STAR);
    else if (character === "?") steps.push(() => true);
    else {
      if (character === "\\" && !noEscape && at < pattern.length) character = pattern[at++];
      steps.push(character.codePointAt(0) ?? 0);
    }
  }
  return steps;
}

const accepts = (step: Step | undefined, code: number): boolean =>
  typeof step === "function" ? step(code) : step === code;

export class Wildcard {
  readonly #steps: Step[];
  readonly #options: WildcardOptions;

  constructor(pattern: string, options: WildcardOptions = {}) {
    this.#steps = parse(pattern, options);
    this.#options = options;
  }

  /** The one text that the pattern matches, if it has no wildcard. */
  get literal(): string | undefined {
    const steps = this.#steps;
    return steps.every((step) => typeof step === "number")
      ? steps.map((code) => String.fromCodePoint(code)).join("")
      : undefined;
  }

  matches(text: string): boolean {
    const codes = codePoints(text);
    return this.#matchLength(this.#steps, codes, "longest") === codes.length;
  }

  /** How many characters the pattern matches at one end of `text`. */
  lengthAt(end: "start" | "end", text: string, which: "shortest" | "longest"): number | undefined {
    const codes = codePoints(text);
    if (end === "start") return this.#matchLength(this.#steps, codes, which);
    return this.#matchLength(this.#steps.toReversed(), codes.reverse(), which);
  }

  /** Follows every way of matching at once, so no pattern takes more than its length times the text's. */
  #matchLength(steps: Step[], codes: number[], which: "shortest" | "longest"): number | undefined {
    const { pathname, period } = this.#options;
    let length: number | undefined;
    let live = [0];
    for (let at = 0; live.length > 0; at++) {
      const code = codes[at];
      const isHidden = period && code === PERIOD && (at === 0 || (pathname && codes[at - 1] === SLASH));
      const isProtected = isHidden || (pathname && code === SLASH);
      const next: number[] = [];
      let visited = -1;
      for (const start of live) {
        if (start <= visited) continue;
        for (visited = start; steps[visited] === STAR && !isHidden; visited++) {
          if (!isProtected) next.push(visited);
        }
        if (visited === steps.length) length = at;
        else if (at < codes.length && (isProtected ? steps[visited] === code : accepts(steps[visited], code)))
          next.push(visited + 1);
      }
      if (at === codes.length || (which === "shortest" && length !== undefined)) break;
      live = next;
    }
    return length;
  }
}
