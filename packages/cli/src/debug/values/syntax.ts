/** Parses the expressions of C, less calls, `?:` and `++`. `$r3` is a register. */
import { Mistake } from "../mistake.ts";

export interface TypeName {
  /** Such as `unsigned long`, `struct stat` or `size_t`. */
  readonly words: readonly string[];
  readonly stars: number;
}

export type Expression =
  | { readonly kind: "number"; readonly value: bigint | number }
  | { readonly kind: "name" | "register"; readonly name: string }
  | { readonly kind: "member"; readonly of: Expression; readonly name: string }
  | { readonly kind: "unary"; readonly operator: string; readonly operand: Expression }
  | { readonly kind: "binary"; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: "cast"; readonly type: TypeName; readonly operand: Expression };

const TOKEN =
  /\s*(0x[\da-f]+[ul]*|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?[ulf]*|\$?[a-z_]\w*|'(?:\\.|[^'\\])'|->|<<|>>|[<>=!]=|&&|\|\||\S)/giy;
const NAME = /^[a-z_]/i;
/** From the loosest to the tightest. */
const LEVELS = [
  ["||"],
  ["&&"],
  ["|"],
  ["^"],
  ["&"],
  ["==", "!="],
  ["<", ">", "<=", ">="],
  ["<<", ">>"],
  ["+", "-"],
  ["*", "/", "%"],
];
const UNARY = ["*", "&", "-", "!", "~", "sizeof"];
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", 0: "\0" };
const MOST_TOKENS = 500;

export const BASIC_TYPE_WORDS = ["void", "char", "short", "int", "long", "float", "double", "signed", "unsigned"];
export const TAG_WORDS = ["struct", "union", "enum"];

function numberIn(token: string): bigint | number | undefined {
  if (token.length > 1 && token.startsWith("'")) {
    const character = token[1] === "\\" ? (ESCAPES[token[2]] ?? token[2]) : token[1];
    return BigInt(character.charCodeAt(0));
  }
  if (/^(0x[\da-f]+|\d+)[ul]*$/i.test(token))
    return BigInt(token.replace(/[ul]+$/i, "").replace(/^0(?=[0-7]+$)/, "0o"));
  return /^\.?\d/.test(token) ? Number.parseFloat(token) : undefined;
}

class Parser {
  readonly #tokens: string[];
  #at = 0;

  constructor(text: string) {
    this.#tokens = Array.from(text.matchAll(TOKEN), ([, token]) => token);
    if (this.#tokens.length > MOST_TOKENS) throw new Mistake("The expression is too long.");
  }

  whole(): Expression {
    const expression = this.#assignment();
    if (this.#at < this.#tokens.length) throw this.#unexpected();
    return expression;
  }

  #take(...wanted: string[]): string | undefined {
    return wanted.includes(this.#tokens[this.#at]) ? this.#tokens[this.#at++] : undefined;
  }

  #unexpected(): Mistake {
    const token = this.#tokens[this.#at];
    if (token === "(") return new Mistake("An expression cannot call a function.");
    return new Mistake(token === undefined ? "The expression ends too soon." : `The expression has a stray ${token}.`);
  }

  #closedBy(closer: string): Expression {
    const inside = this.#assignment();
    if (!this.#take(closer)) throw this.#unexpected();
    return inside;
  }

  #assignment(): Expression {
    const left = this.#binary(0);
    return this.#take("=") ? { kind: "binary", operator: "=", left, right: this.#assignment() } : left;
  }

  #binary(level: number): Expression {
    if (level === LEVELS.length) return this.#unary();
    let left = this.#binary(level + 1);
    for (let operator = this.#take(...LEVELS[level]); operator; operator = this.#take(...LEVELS[level]))
      left = { kind: "binary", operator, left, right: this.#binary(level + 1) };
    return left;
  }

  #unary(): Expression {
    const operator = this.#take(...UNARY);
    if (operator) return { kind: "unary", operator, operand: this.#unary() };
    const type = this.#typeName();
    return type ? { kind: "cast", type, operand: this.#unary() } : this.#postfix(this.#primary());
  }

  /** `(name)` is a cast only if an operand follows it at once, since a typedef's name looks like any other. */
  #typeName(): TypeName | undefined {
    const ahead = this.#tokens.slice(this.#at).join(" ");
    const [whole, names, stars, next = ""] = /^\( ((?:[a-z_]\w* )+)((?:\* )*)\)(?= (\S)|$)/i.exec(ahead) ?? [];
    const words =
      names
        ?.trim()
        .split(" ")
        .filter((word) => word !== "const") ?? [];
    const isType = stars || [...BASIC_TYPE_WORDS, ...TAG_WORDS].includes(words[0]) || /[\w$(']/.test(next);
    if (whole === undefined || words.length === 0 || !isType) return undefined;
    this.#at += whole.split(" ").length;
    return { words, stars: stars.length / 2 };
  }

  #primary(): Expression {
    if (this.#take("(")) return this.#closedBy(")");
    const token = this.#tokens[this.#at] ?? "";
    const value = numberIn(token);
    if (value === undefined && !/^\$?[a-z_]/i.test(token)) throw this.#unexpected();
    this.#at++;
    if (value !== undefined) return { kind: "number", value };
    return token.startsWith("$") ? { kind: "register", name: token.slice(1) } : { kind: "name", name: token };
  }

  #postfix(operand: Expression): Expression {
    if (this.#take("["))
      return this.#postfix({ kind: "binary", operator: "[]", left: operand, right: this.#closedBy("]") });
    if (!this.#take(".", "->")) return operand;
    if (!NAME.test(this.#tokens[this.#at] ?? "")) throw this.#unexpected();
    return this.#postfix({ kind: "member", of: operand, name: this.#tokens[this.#at++] });
  }
}

export const parseExpression = (text: string): Expression => new Parser(text).whole();
