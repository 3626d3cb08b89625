/** `$((...))`: C's integer operators, on 64 bits. */
import { Failure } from "../failure.ts";
import { isName } from "../syntax/tree.ts";

export interface ArithmeticVariables {
  get(name: string): string | undefined;
  set(name: string, value: string): void;
}

type Operation = (left: bigint, right: bigint) => bigint | boolean;

function divisor(value: bigint): bigint {
  if (value === 0n) throw new Failure("division by zero");
  return value;
}

/** From the loosest binding to the tightest. */
const LEVELS: Record<string, Operation>[] = [
  { "||": (a, b) => a !== 0n || b !== 0n },
  { "&&": (a, b) => a !== 0n && b !== 0n },
  { "|": (a, b) => a | b },
  { "^": (a, b) => a ^ b },
  { "&": (a, b) => a & b },
  { "==": (a, b) => a === b, "!=": (a, b) => a !== b },
  { "<": (a, b) => a < b, "<=": (a, b) => a <= b, ">": (a, b) => a > b, ">=": (a, b) => a >= b },
  { "<<": (a, b) => a << (b & 63n), ">>": (a, b) => a >> (b & 63n) },
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  { "*": (a, b) => a * b, "/": (a, b) => a / divisor(b), "%": (a, b) => a % divisor(b) },
];

const BINARY = new Map(
  LEVELS.flatMap((operations, level) => Object.entries(operations).map(([text, apply]) => [text, { level, apply }])),
);

const UNARY = new Map<string, (value: bigint) => bigint | boolean>([
  ["+", (value) => value],
  ["-", (value) => -value],
  ["~", (value) => ~value],
  ["!", (value) => value === 0n],
]);

const TOKEN = /\w+|<<=?|>>=?|&&|\|\||[-+*/%&|^<>=!]=?|\S/g;
const ASSIGNMENT = /^(<<|>>|[-+*/%&|^])?=$/;
const MAX_NESTING = 500;

const wrap = (value: bigint | boolean): bigint => BigInt.asIntN(64, BigInt(value));

/** Reads a C integer constant, with an optional sign and blanks around it. */
export function parseInteger(text: string): bigint | undefined {
  const [, sign, digits] = /^\s*([-+]?)(0[xX][\da-fA-F]{1,64}|0[0-7]{0,64}|[1-9]\d{0,64})\s*$/.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const magnitude = BigInt(digits.replace(/^0(?=\d)/, "0o"));
  return sign === "-" ? -magnitude : magnitude;
}

/** Each method's `live` is false in a branch that is not taken, where nothing is assigned and nothing fails. */
class Evaluator {
  readonly #text: string;
  readonly #tokens: string[];
  readonly #variables: ArithmeticVariables;
  #at = 0;
  #depth = 0;

  constructor(text: string, variables: ArithmeticVariables) {
    this.#text = text;
    this.#tokens = text.match(TOKEN) ?? [];
    this.#variables = variables;
  }

  evaluate(): bigint {
    const value = this.#assignment(true);
    return this.#at === this.#tokens.length ? value : this.#fail("an operator");
  }

  #fail(wanted: string): never {
    const found = this.#at < this.#tokens.length ? `"${this.#tokens[this.#at]}"` : "the end";
    throw new Failure(`$((${this.#text})): expected ${wanted}, found ${found}`);
  }

  #takes(token: string): boolean {
    if (this.#tokens[this.#at] !== token) return false;
    this.#at++;
    return true;
  }

  #deeper(read: () => bigint): bigint {
    if (++this.#depth > MAX_NESTING) throw new Failure(`arithmetic has more than ${MAX_NESTING} levels of nesting`);
    const value = read();
    this.#depth--;
    return value;
  }

  #variable(name: string): bigint {
    const text = this.#variables.get(name) ?? "";
    const value = text.trim() === "" ? 0n : parseInteger(text);
    if (value === undefined) throw new Failure(`${name} is "${text}", which is not a number`);
    return wrap(value);
  }

  #assignment(live: boolean): bigint {
    const [name = "", operator = ""] = this.#tokens.slice(this.#at, this.#at + 2);
    if (!ASSIGNMENT.test(operator) || !isName(name)) return this.#conditional(live);
    this.#at += 2;
    const right = this.#deeper(() => this.#assignment(live));
    if (!live) return 0n;
    const value = wrap(BINARY.get(operator.slice(0, -1))?.apply(this.#variable(name), right) ?? right);
    this.#variables.set(name, String(value));
    return value;
  }

  #conditional(live: boolean): bigint {
    const condition = this.#binary(0, live);
    if (!this.#takes("?")) return condition;
    const whenTrue = this.#deeper(() => this.#assignment(live && condition !== 0n));
    if (!this.#takes(":")) this.#fail('":"');
    const whenFalse = this.#deeper(() => this.#conditional(live && condition === 0n));
    return condition === 0n ? whenFalse : whenTrue;
  }

  #binary(loosest: number, live: boolean): bigint {
    let left = this.#operand(live);
    for (;;) {
      const text = this.#tokens[this.#at];
      const operator = BINARY.get(text);
      if (!operator || operator.level < loosest) return left;
      this.#at++;
      const isDecided = text === (left === 0n ? "&&" : "||");
      const right = this.#deeper(() => this.#binary(operator.level + 1, live && !isDecided));
      if (live) left = wrap(operator.apply(left, right));
    }
  }

  #operand(live: boolean): bigint {
    if (this.#takes("(")) {
      const value = this.#deeper(() => this.#assignment(live));
      return this.#takes(")") ? value : this.#fail('")"');
    }
    const token = this.#tokens[this.#at] ?? "";
    const [unary, constant] = [UNARY.get(token), parseInteger(token)];
    if (!unary && constant === undefined && !isName(token)) this.#fail("a number or a name");
    this.#at++;
    if (unary) return wrap(unary(this.#deeper(() => this.#operand(live))));
    return wrap(constant ?? (live && this.#variable(token)));
  }
}

export const evaluateArithmetic = (text: string, variables: ArithmeticVariables): bigint =>
  new Evaluator(text, variables).evaluate();
