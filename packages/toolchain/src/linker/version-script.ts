/** GNU ld's version scripts. XCOFF has no symbol versions, so all that one decides is which names are exported. */
import { ToolchainError } from "../toolchain-error.ts";

interface Rule {
  readonly pattern: string;
  readonly isLocal: boolean;
}

const COMMENT = /\/\*[\s\S]*?(\*\/|$)|#.*/g;
const TOKEN = /"[^"]*"|[{};:]|[^\s{};:"]+/g;
const WILDCARD = /[*?[]/;

function readRules(text: string, fileName: string): Rule[] {
  const tokens: string[] = text.replace(COMMENT, " ").match(TOKEN) ?? [];
  const rules: Rule[] = [];
  let [depth, isLocal] = [0, false];
  for (const [index, token] of tokens.entries()) {
    const next = tokens[index + 1];
    if (token === "{" && depth++ === 0) isLocal = false;
    else if (token === "}" && --depth < 0) break;
    else if (next === ":") isLocal = token === "local";
    else if (depth > 0 && (next === ";" || next === "}") && !"{};:".includes(token)) {
      rules.push({ pattern: token.replaceAll('"', ""), isLocal });
    }
  }
  if (depth !== 0 || !tokens.includes("{"))
    throw new ToolchainError(`${fileName} is not a version script: it needs matching braces`);
  return rules;
}

/** After a mismatch only the last `*` need take more, so no pattern takes long. */
function matches(pattern: readonly string[], name: string): boolean {
  let [at, star, resume] = [0, -1, 0];
  for (let index = 0; index < name.length; ) {
    if (pattern[at] === "*") [star, resume] = [at++, index];
    else if (at < pattern.length && matchesOne(pattern[at], name[index])) [at, index] = [at + 1, index + 1];
    else if (star >= 0) [at, index] = [star + 1, ++resume];
    else return false;
  }
  return pattern.slice(at).every((piece) => piece === "*");
}

function matchesOne(piece: string, character: string): boolean {
  if (piece.length === 1) return piece === "?" || piece === character;
  const isNegated = "!^".includes(piece[1]);
  const ranges = piece.slice(isNegated ? 2 : 1, -1).match(/.-.|./g) ?? [];
  return isNegated !== ranges.some((range) => character >= range[0] && character <= range[range.length - 1]);
}

/** Returns whether the script hides a name. A plain name counts first, then patterns with global ones first, and `*` last. */
export function parseVersionScript(text: string, fileName: string): (name: string) => boolean {
  const rules = readRules(text, fileName);
  const plain = new Map(rules.toReversed().map(({ pattern, isLocal }) => [pattern, isLocal]));
  const rank = ({ pattern, isLocal }: Rule): number => (pattern === "*" ? 2 : 0) + Number(isLocal);
  const patterns = rules
    .filter(({ pattern }) => WILDCARD.test(pattern))
    .sort((first, second) => rank(first) - rank(second))
    .map(({ pattern, isLocal }) => ({ pieces: pattern.match(/\[[^\]]+\]|./g) ?? [], isLocal }));
  return (name) => plain.get(name) ?? patterns.find(({ pieces }) => matches(pieces, name))?.isLocal ?? false;
}
