import type { ByteString } from "@pase/kernel";
import { Failure } from "../failure.ts";
import type { Utility } from "../invocation.ts";
import { Expression } from "./expressions.ts";

type Operation = (left: ByteString, right: ByteString) => ByteString;

const MAX_NESTING = 200;

const isInteger = (text: ByteString): boolean => /^-?\d{1,100}$/.test(text);
const isTrue = (text: ByteString): boolean => text !== "" && !/^-?0+$/.test(text);

const arithmetic =
  (apply: (left: bigint, right: bigint) => bigint, divides = false): Operation =>
  (left, right) => {
    const wrong = [left, right].find((text) => !isInteger(text));
    if (wrong !== undefined) throw new Failure(`${wrong}: not an integer`);
    if (divides && !isTrue(right)) throw new Failure("division by zero");
    return String(apply(BigInt(left), BigInt(right)));
  };

const comparison =
  (...orders: number[]): Operation =>
  (left, right) => {
    const [one, other] = isInteger(left) && isInteger(right) ? [BigInt(left), BigInt(right)] : [left, right];
    return orders.includes(one < other ? -1 : one > other ? 1 : 0) ? "1" : "0";
  };

const match: Operation = (text, pattern) => {
  const expression = new Expression(pattern.startsWith("^") ? pattern : `^${pattern}`);
  const [[, end = 0, groupStart = 0, groupEnd = 0] = []] = expression.matches(text);
  return expression.groupCount > 0 ? text.slice(groupStart, groupEnd) : String(end);
};

/** From the loosest binding to the tightest. */
const LEVELS: Record<string, Operation>[] = [
  { "|": (left, right) => (isTrue(left) ? left : isTrue(right) ? right : "0") },
  { "&": (left, right) => (isTrue(left) && isTrue(right) ? left : "0") },
  {
    "=": comparison(0),
    "!=": comparison(-1, 1),
    "<": comparison(-1),
    "<=": comparison(-1, 0),
    ">": comparison(1),
    ">=": comparison(0, 1),
  },
  { "+": arithmetic((a, b) => a + b), "-": arithmetic((a, b) => a - b) },
  { "*": arithmetic((a, b) => a * b), "/": arithmetic((a, b) => a / b, true), "%": arithmetic((a, b) => a % b, true) },
  { ":": match },
];

function operand(args: ByteString[], depth: number): ByteString {
  const word = args.shift();
  if (word === undefined) throw new Failure("an operand is missing");
  if (word !== "(" || args.length === 0) return word;
  if (depth === MAX_NESTING) throw new Failure(`more than ${MAX_NESTING} levels of nesting`);
  const value = evaluate(args, 0, depth + 1);
  if (args.shift() !== ")") throw new Failure("a closing ) is missing");
  return value;
}

function evaluate(args: ByteString[], level: number, depth: number): ByteString {
  if (level === LEVELS.length) return operand(args, depth);
  let value = evaluate(args, level + 1, depth);
  while (Object.hasOwn(LEVELS[level], args[0]))
    value = LEVELS[level][args.shift() ?? ""](value, evaluate(args, level + 1, depth));
  return value;
}

export const expr: Utility = function* (call) {
  const value = evaluate(call.args, 0, 0);
  if (call.args.length > 0) throw new Failure(`${call.args[0]}: unexpected argument`);
  yield* call.printLines([value]);
  return Number(!isTrue(value));
};
