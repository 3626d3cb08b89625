/** The little stack language of terminfo's parameterized strings. */
import type { ByteString } from "@pase/kernel";

const OPERATORS: Readonly<Record<string, (left: number, right: number) => number | boolean>> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": Math.imul,
  "/": (left, right) => left / right,
  m: (left, right) => left % right,
  "&": (left, right) => left & right,
  "|": (left, right) => left | right,
  "^": (left, right) => left ^ right,
  "=": (left, right) => left === right,
  "<": (left, right) => left < right,
  ">": (left, right) => left > right,
  A: (left, right) => left !== 0 && right !== 0,
  O: (left, right) => left !== 0 || right !== 0,
};

const TOKEN = /%(?:[pPg].|'.'|\{\d+\}|\d{0,2}(?:\.\d{1,2})?[doxX]|.)|./gs;

function printed(token: string, value: number): string {
  const [, width, precision, letter] = /(\d*)\.?(\d*)(.)$/.exec(token) as RegExpExecArray;
  const digits = value.toString(letter === "d" ? 10 : letter === "o" ? 8 : 16).padStart(Number(precision), "0");
  return (letter === "X" ? digits.toUpperCase() : digits).padStart(Number(width), width[0] === "0" ? "0" : " ");
}

/** The index of the `%;` that closes the condition which `from` is in, or of its next `%e` if that is wanted. */
function endOfBranch(tokens: readonly string[], from: number, stopsAtElse: boolean): number {
  let depth = 0;
  for (let at = from + 1; at < tokens.length; at++) {
    if (tokens[at] === "%?") depth++;
    else if (tokens[at] === "%;" ? depth-- === 0 : tokens[at] === "%e" && depth === 0 && stopsAtElse) return at;
  }
  return tokens.length;
}

export function withParameters(capability: ByteString, given: readonly number[]): ByteString {
  const tokens = capability.match(TOKEN) ?? [];
  const stack: number[] = [];
  const variables = new Map<string, number>();
  const pop = (): number => stack.pop() ?? 0;
  let parameters = given;
  let text = "";
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    const [, letter, name] = token;
    if (letter === undefined || letter === "%") text += token[0];
    else if (letter === "p") stack.push(parameters[Number(name) - 1] ?? 0);
    else if (letter === "P") variables.set(name, pop());
    else if (letter === "g") stack.push(variables.get(name) ?? 0);
    else if (letter === "'") stack.push(token.charCodeAt(2));
    else if (letter === "{") stack.push(Number.parseInt(token.slice(2), 10));
    else if (letter === "i") parameters = given.map((value, index) => (index < 2 ? value + 1 : value));
    // A NUL would end the string, and terminals ignore the top bit.
    else if (letter === "c") text += String.fromCharCode(pop() & 0xff || 0x80);
    else if (letter === "!") stack.push(Number(pop() === 0));
    else if (letter === "~") stack.push(~pop());
    else if (letter === "e" || (letter === "t" && pop() === 0)) at = endOfBranch(tokens, at, letter === "t");
    else if (/[doxX]$/.test(token)) text += printed(token, pop());
    else if (Object.hasOwn(OPERATORS, letter)) {
      const right = pop();
      stack.push(Number(OPERATORS[letter](pop(), right)) | 0);
    }
  }
  return text;
}
