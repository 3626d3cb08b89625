/** Bracket expressions, which regular expressions and wildcard patterns share. Ranges follow code points. */
import { type CharacterRules, type CharacterTest, isClassName } from "../locale/characters.ts";

export type BracketFault = "REG_EBRACK" | "REG_ECTYPE" | "REG_ECOLLATE" | "REG_ERANGE";

export interface Bracket {
  /** Whether a character is listed, before any negation. */
  readonly lists: CharacterTest;
  readonly negated: boolean;
  /** The index after the closing bracket. */
  readonly end: number;
}

export interface BracketSyntax {
  readonly rules: CharacterRules;
  /** The characters that negate the list when they come first. */
  readonly negators: string;
  readonly backslashEscapes: boolean;
}

type Element = { end: number } & ({ code: number } | { test: CharacterTest });

const codeOf = (character: string): number => character.codePointAt(0) ?? 0;

function parseElement(pattern: readonly string[], at: number, syntax: BracketSyntax): Element | BracketFault {
  if (at >= pattern.length) return "REG_EBRACK";
  const next = pattern[at + 1];
  if (pattern[at] === "\\" && syntax.backslashEscapes && next !== undefined) return { code: codeOf(next), end: at + 2 };
  if (pattern[at] !== "[" || (next !== ":" && next !== "." && next !== "="))
    return { code: codeOf(pattern[at]), end: at + 1 };
  let close = at + 2;
  while (close < pattern.length && (pattern[close] !== next || pattern[close + 1] !== "]")) close++;
  if (close >= pattern.length) return "REG_EBRACK";
  const name = pattern.slice(at + 2, close).join("");
  const [end, { rules }] = [close + 2, syntax];
  if (next === ":") return isClassName(name) ? { test: (code) => rules.is(name, code), end } : "REG_ECTYPE";
  if (close !== at + 3) return "REG_ECOLLATE";
  if (next === ".") return { code: codeOf(name), end };
  const base = rules.baseOf(codeOf(name));
  return { test: (code) => rules.baseOf(code) === base, end };
}

/** Parses from `start`, the index after the opening bracket, in a pattern that is split into characters. */
export function parseBracket(pattern: readonly string[], start: number, syntax: BracketSyntax): Bracket | BracketFault {
  const negated = start < pattern.length && syntax.negators.includes(pattern[start]);
  const tests: CharacterTest[] = [];
  let at = negated ? start + 1 : start;
  do {
    const first = parseElement(pattern, at, syntax);
    if (typeof first === "string") return first;
    at = first.end;
    if (pattern[at] !== "-" || pattern[at + 1] === "]") {
      tests.push("test" in first ? first.test : (code) => code === first.code);
      continue;
    }
    const last = parseElement(pattern, at + 1, syntax);
    if (typeof last === "string") return last;
    if ("test" in first || "test" in last || last.code < first.code) return "REG_ERANGE";
    tests.push((code) => code >= first.code && code <= last.code);
    at = last.end;
  } while (pattern[at] !== "]");
  return { lists: (code) => tests.some((test) => test(code)), negated, end: at + 1 };
}
