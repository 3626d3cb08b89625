import { pointerType, type SourceType } from "@pase/xcoff";
import { suggestion } from "../../spelling.ts";
import { Mistake } from "../mistake.ts";
import { namedRegister } from "./registers.ts";
import type { Scope } from "./scope.ts";
import { BASIC_TYPE_WORDS, type Expression, parseExpression, TAG_WORDS, type TypeName } from "./syntax.ts";
import {
  basicType,
  CHAR,
  constant,
  DOUBLE,
  encode,
  INT,
  inMemory,
  integerOf,
  LONG_LONG,
  memberOf,
  partOf,
  type Scalar,
  scalarOf,
  unsignedType,
  type Value,
} from "./value.ts";

const COMPARISONS: Record<string, (left: Scalar, right: Scalar) => boolean> = {
  "==": (left, right) => left <= right && left >= right,
  "!=": (left, right) => !(left <= right && left >= right),
  "<": (left, right) => left < right,
  ">": (left, right) => left > right,
  "<=": (left, right) => left <= right,
  ">=": (left, right) => left >= right,
};
const ON_FLOATS: Record<string, (left: number, right: number) => number> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
};
const ON_INTEGERS: Record<string, (left: bigint, right: bigint) => bigint> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / divisor(right),
  "%": (left, right) => left % divisor(right),
  "&": (left, right) => left & right,
  "|": (left, right) => left | right,
  "^": (left, right) => left ^ right,
  "<<": (left, right) => left << (right & 127n),
  ">>": (left, right) => left >> (right & 127n),
};
export const NO_DWARF = "This frame has no DWARF: `up` selects its caller, and -g adds DWARF to a build.";
const MOST_ANONYMOUS_LEVELS = 8;

function divisor(value: bigint): bigint {
  if (value === 0n) throw new Mistake("That divides by zero.");
  return value;
}

/** Integers are worked out in 64 bits, whatever their types. */
const integer = (value: bigint): Value => constant(value >= 2n ** 63n ? unsignedType(8) : LONG_LONG, value);
const truth = (holds: boolean): Value => constant(INT, holds ? 1n : 0n);
const holds = (value: Value): boolean => Boolean(scalarOf(value));

function elementOf(type: SourceType): SourceType | undefined {
  if (type.kind === "array") return type.element;
  return type.kind === "pointer" ? type.target() : undefined;
}

function dereference({ image }: Scope, value: Value): Value {
  const target = elementOf(value.type) ?? basicType(["long"], image.memory.pointerSize);
  if (target.kind === "void") throw new Mistake("A void * leads to no type. Cast it, or use `x`.");
  return inMemory(image, target, integerOf(value));
}

function findMember(scope: Scope, whole: Value, name: string, depth = 0): Value | undefined {
  if (whole.type.kind !== "structure" || depth > MOST_ANONYMOUS_LEVELS) return undefined;
  const members = whole.type.members();
  const named = members.find((member) => member.name === name);
  if (named) return memberOf(scope.image, whole, named);
  for (const member of members.filter((each) => each.name === "")) {
    const found = findMember(scope, memberOf(scope.image, whole, member), name, depth + 1);
    if (found) return found;
  }
  return undefined;
}

function member(scope: Scope, of: Expression, name: string): Value {
  // Go's globals have their package in their name.
  const qualified = of.kind === "name" && !scope.find(of.name) ? scope.find(`${of.name}.${name}`) : undefined;
  if (qualified) return qualified;
  const value = evaluate(of, scope);
  const whole = value.type.kind === "pointer" ? dereference(scope, value) : value;
  const found = findMember(scope, whole, name);
  if (found) return found;
  const names = whole.type.kind === "structure" ? whole.type.members().map((each) => each.name) : [];
  throw new Mistake(`A ${whole.type.name} has no member ${name}.${suggestion(name, names)}`);
}

function named(scope: Scope, name: string): Value {
  const found = scope.find(name);
  if (found) return found;
  if (name === "NULL" || name === "nil") return integer(0n);
  const locals = scope.functions.flatMap(({ variables }) => variables.map((each) => each.name));
  const isRegister = /^([rf]\d+|pc|lr|sp|ctr|cr)$/.test(name);
  const advice = scope.functions.length === 0 ? ` ${NO_DWARF}` : suggestion(name, locals);
  throw new Mistake(`Nothing here is called ${name}.${isRegister ? ` The register is $${name}.` : advice}`);
}

function resolveType(scope: Scope, { words, stars }: TypeName): SourceType {
  const { pointerSize } = scope.image.memory;
  const keyword = TAG_WORDS.includes(words[0]) ? words[0] : "";
  let type = BASIC_TYPE_WORDS.includes(words[0])
    ? basicType(words, pointerSize)
    : scope.type(keyword, words.at(-1) as string);
  if (type === undefined) throw new Mistake(`The program has no type ${words.join(" ")}.`);
  for (let count = 0; count < stars; count++) type = pointerType(pointerSize, type);
  return type;
}

function unary(scope: Scope, operator: string, value: Value): Value {
  if (operator === "*") return dereference(scope, value);
  if (operator === "!") return truth(!holds(value));
  if (operator === "~") return integer(~integerOf(value));
  if (operator === "sizeof") return integer(BigInt(value.type.size));
  if (operator === "-") return arithmetic(scope, "-", integer(0n), value);
  if (value.address === undefined) throw new Mistake("That is not in memory, so it has no address.");
  return constant(pointerType(scope.image.memory.pointerSize, value.type), value.address);
}

function index(scope: Scope, whole: Value, position: Value): Value {
  // Go's slices and strings are structures that begin with a pointer.
  const elements = findMember(scope, whole, "array") ?? findMember(scope, whole, "str") ?? whole;
  const element = elementOf(elements.type);
  if (element === undefined) throw new Mistake(`A ${whole.type.name} has no elements.`);
  const first = elements.type.kind === "array" ? elements : dereference(scope, elements);
  return partOf(scope.image, first, element, integerOf(position) * BigInt(element.size));
}

function arithmetic({ image }: Scope, operator: string, left: Value, right: Value): Value {
  const [a, b] = [scalarOf(left), scalarOf(right)];
  if (operator in COMPARISONS) return truth(COMPARISONS[operator](a, b));
  if (typeof a === "number" || typeof b === "number") {
    if (!(operator in ON_FLOATS)) throw new Mistake(`${operator} needs integers.`);
    return constant(DOUBLE, ON_FLOATS[operator](Number(a), Number(b)));
  }
  const element = elementOf(left.type);
  if (element === undefined || (operator !== "+" && operator !== "-")) return integer(ON_INTEGERS[operator](a, b));
  const stride = BigInt(element.size || CHAR.size);
  if (elementOf(right.type)) return integer((a - b) / stride);
  return constant(pointerType(image.memory.pointerSize, element), ON_INTEGERS[operator](a, b * stride));
}

function assign(target: Value, value: Value): Value {
  target.read();
  if (target.write === undefined) throw new Mistake("That cannot be changed.");
  target.write(encode(target.type, scalarOf(value)));
  return target;
}

function binary(scope: Scope, operator: string, left: Value, right: () => Value): Value {
  if (operator === "&&") return truth(holds(left) && holds(right()));
  if (operator === "||") return truth(holds(left) || holds(right()));
  if (operator === "=") return assign(left, right());
  return operator === "[]" ? index(scope, left, right()) : arithmetic(scope, operator, left, right());
}

export function evaluate(expression: Expression, scope: Scope): Value {
  switch (expression.kind) {
    case "number":
      return typeof expression.value === "number" ? constant(DOUBLE, expression.value) : integer(expression.value);
    case "name":
      return named(scope, expression.name);
    case "register":
      return namedRegister(scope.frame, expression.name);
    case "member":
      return member(scope, expression.of, expression.name);
    case "cast":
      return constant(resolveType(scope, expression.type), scalarOf(evaluate(expression.operand, scope)));
    case "unary":
      return unary(scope, expression.operator, evaluate(expression.operand, scope));
    case "binary":
      return binary(scope, expression.operator, evaluate(expression.left, scope), () =>
        evaluate(expression.right, scope),
      );
  }
}

export const evaluateText = (text: string, scope: Scope): Value => evaluate(parseExpression(text), scope);

export const isTrue = (expression: Expression, scope: Scope): boolean => holds(evaluate(expression, scope));
