import { encodeText } from "@pase/ccsid";
import type { Call } from "../calls/call.ts";
import { procedure } from "../calls/declarations.ts";
import { optional, value } from "../calls/parameters.ts";
import { structure } from "../data/composite.ts";
import { type DataType, float8, int4, int8, pointer, uint4, uint8 } from "../data/types.ts";
import { machineException } from "../messages/escape.ts";
import type { SpacePointer } from "../storage/pointers.ts";
import { failWith } from "./errno.ts";
import { address, double, int, routine } from "./routine.ts";
import { characterOf, Elements } from "./strings.ts";

/** A number, and how many elements it took. */
type Parsed<Value> = [value: Value, length: number];

const [NARROW, WIDE] = [new Elements(1), new Elements(2)];
const LONGEST_NUMBER = 4096;

const textAt = (call: Call, chars: Elements, at: SpacePointer): string =>
  chars.string(at, LONGEST_NUMBER).replace(/./gs, (unit) => characterOf(call, unit.charCodeAt(0)) || "?");

function parseFloating(call: Call, text: string): Parsed<number> {
  const [number, digits] = /^\s*[+-]?(\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/i.exec(text) ?? ["", ""];
  const parsed = Number(number);
  const isOutOfRange = !Number.isFinite(parsed) || (parsed === 0 && /[1-9]/.test(digits));
  return [isOutOfRange ? failWith(call, "ERANGE", parsed) : parsed, number.length];
}

function parseInteger(call: Call, text: string, givenBase: number, type: DataType): Parsed<bigint> {
  if (givenBase < 0 || givenBase === 1 || givenBase > 36) return failWith(call, "EINVAL", [0n, 0]);
  const [lead, sign, hexPrefix] = (
    givenBase % 16 === 0 && givenBase <= 16 ? /^\s*([+-]?)(0x(?=[\da-f]))?/i : /^\s*([+-]?)/
  ).exec(text) as RegExpExecArray;
  const base = givenBase || (hexPrefix ? 16 : text[lead.length] === "0" ? 8 : 10);
  let [magnitude, end] = [0n, lead.length];
  for (; Number.parseInt(text[end] ?? "", 36) < base; end++)
    magnitude = magnitude * BigInt(base) + BigInt(Number.parseInt(text[end], 36));
  const [bits, isSigned] = [type.size * 8, type.name.startsWith("int")];
  const limit = isSigned ? 2n ** BigInt(bits - 1) - (sign === "-" ? 0n : 1n) : 2n ** BigInt(bits) - 1n;
  const length = end > lead.length ? end : 0;
  if (magnitude > limit) return failWith(call, "ERANGE", [isSigned && sign === "-" ? -limit : limit, length]);
  return [(isSigned ? BigInt.asIntN : BigInt.asUintN)(bits, sign === "-" ? -magnitude : magnitude), length];
}

const asTypeOf = (type: DataType, number: bigint): number | bigint => (type.size === 8 ? number : Number(number));

function finish<Value>(
  [parsed, length]: Parsed<Value>,
  chars: Elements,
  text: SpacePointer,
  end: SpacePointer | undefined,
): Value {
  end?.writePointer(chars.element(text, length));
  return parsed;
}

const SCANNING = { text: address, end: optional(address) };
const toFloating = (chars: Elements) =>
  routine(SCANNING, float8, ({ text, end }, call) =>
    finish(parseFloating(call, textAt(call, chars, text)), chars, text, end),
  );
const toInteger = (chars: Elements, type: DataType) =>
  routine({ ...SCANNING, base: int }, type, ({ text, end, base }, call) =>
    asTypeOf(type, finish(parseInteger(call, textAt(call, chars, text), base, type), chars, text, end)),
  );
const decimalTo = (type: DataType) =>
  routine({ text: address }, type, ({ text }, call) =>
    asTypeOf(type, parseInteger(call, textAt(call, NARROW, text), 10, type)[0]),
  );

function store({ job }: Call, at: SpacePointer, text: string): SpacePointer {
  at.write(encodeText(`${text}\0`, job.defaultCcsid));
  return at;
}

/** Only a decimal is signed. */
const spelling = (type: DataType<number>) =>
  routine({ number: value(type), to: address, radix: int }, pointer, ({ number, to, radix }, call) =>
    store(call, to, radix < 2 || radix > 36 ? "" : (radix === 10 ? number : number >>> 0).toString(radix)),
  );

const dividing = (type: DataType) =>
  routine({ a: value(type), b: value(type) }, structure({ quotient: type, remainder: type }), (inputs) => {
    const [a, b] = [BigInt(inputs.a as number), BigInt(inputs.b as number)];
    if (b === 0n) throw machineException("MCH1211");
    return { quotient: asTypeOf(type, a / b), remainder: asTypeOf(type, a % b) };
  });

const abs = routine({ number: int }, int4, ({ number }) => Math.abs(number) | 0);

/** The generator that the C standard gives as its example. */
const randomState = () => ({ next: 1 });
const [MULTIPLIER, INCREMENT, RAND_MAX] = [1_103_515_245, 12_345, 0x7fff];

export const NUMBER_ROUTINES = {
  ...{
    strtod: toFloating(NARROW),
    wcstod: toFloating(WIDE),
    atoi: decimalTo(int4),
    atol: decimalTo(int4),
    atoll: decimalTo(int8),
  },
  ...{
    strtol: toInteger(NARROW, int4),
    strtoul: toInteger(NARROW, uint4),
    strtoll: toInteger(NARROW, int8),
    strtoull: toInteger(NARROW, uint8),
  },
  ...{
    wcstol: toInteger(WIDE, int4),
    wcstoul: toInteger(WIDE, uint4),
    wcstoll: toInteger(WIDE, int8),
    wcstoull: toInteger(WIDE, uint8),
  },
  ...{ __itoa: spelling(int4), __ltoa: spelling(int4), __ultoa: spelling(uint4) },
  ...{ abs, labs: abs, div: dividing(int4), ldiv: dividing(int4), lldiv: dividing(int8) },
  llabs: routine({ number: value(int8) }, int8, ({ number }) => BigInt.asIntN(64, number < 0n ? -number : number)),
  atof: routine({ text: address }, float8, ({ text }, call) => parseFloating(call, textAt(call, NARROW, text))[0]),
  __gcvt: routine({ number: double, digits: int, to: address }, pointer, ({ number, digits, to }, call) =>
    store(call, to, String(Number(number.toPrecision(Math.min(Math.max(digits, 1), 17))))),
  ),
  rand: routine({}, int4, (_, { group }) => {
    const state = group.local(randomState);
    state.next = Math.imul(state.next, MULTIPLIER) + INCREMENT;
    return (state.next >>> 16) & RAND_MAX;
  }),
  srand: procedure({ seed: value(uint4) }, ({ seed }, { group }) => {
    group.local(randomState).next = seed;
  }),
};
