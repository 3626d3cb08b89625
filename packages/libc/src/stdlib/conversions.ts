import type { Address } from "@pase/emulator";
import { Errno, type GuestThread } from "@pase/kernel";
import { binary32, binary64, type FloatFormat } from "@pase/math";
import {
  type CType,
  cFunction,
  charPointer,
  constCharPointer,
  double,
  exactLong,
  exactLongLong,
  exactUlong,
  exactUlongLong,
  float,
  int,
  longDouble,
  pointerTo,
} from "../declare/index.ts";
import { localeOf } from "../locale/current.ts";
import { roundingOf } from "../math/float-status.ts";
import { parseFloatPrefix } from "../numbers/parse-float.ts";
import { fitInteger, type ParsedInteger, parseIntegerPrefix } from "../numbers/parse-integer.ts";
import { type PlainNumber, plainFloatAt, plainIntegerAt } from "../numbers/plain-numbers.ts";
import { type Acceptor, floatAcceptor, integerAcceptor, isSpace } from "../numbers/syntax.ts";
import { NO_LIMIT } from "../string/strings.ts";
import { intmax_t, uintmax_t } from "../types/stdint.ts";
import { wchar_t } from "../types/sys-types.ts";
import { constWidePointer, wideAt, widePointer } from "../wchar/wide-text.ts";

const LARGEST_BASE = 36;

/** Skips white space, and parses what may be a number. Sets `*end` to the first character that was not used. */
function parseAt<T extends { length: number }>(
  { memory }: GuestThread,
  { text, end, wide }: { text: Address; end: Address; wide: boolean },
  accepts: Acceptor,
  parse: (candidate: string) => T,
): T {
  const at = (index: number): number => (wide ? wideAt(memory, text, index) : memory.u8(text + index));
  let start = 0;
  while (isSpace(at(start))) start++;
  let candidate = "";
  for (let code = at(start); accepts(code); code = at(start + candidate.length)) candidate += String.fromCharCode(code);
  const parsed = parse(candidate);
  const used = parsed.length === 0 ? 0 : start + parsed.length;
  if (end !== 0) memory.setPointer(end, text + used * (wide ? wchar_t.size(memory.bits) : 1));
  return parsed;
}

function integerAt(thread: GuestThread, text: Address, end: Address, base: number, wide: boolean): ParsedInteger {
  const valid = base === 0 || (base >= 2 && base <= LARGEST_BASE);
  if (!valid) thread.errno = Errno.EINVAL;
  const accepts = valid ? integerAcceptor(base) : () => false;
  return parseAt(thread, { text, end, wide }, accepts, (candidate) => parseIntegerPrefix(candidate, base));
}

function taken({ memory }: GuestThread, { value, length }: PlainNumber, text: Address, end: Address): number {
  if (end !== 0) memory.setPointer(end, text + length);
  return value;
}

const stringAndEnd = (wide: boolean) => ({
  text: wide ? constWidePointer : constCharPointer,
  end: pointerTo(wide ? widePointer : charPointer),
});

function toInteger(result: CType<bigint>, signed: boolean, { wide = false, header = "stdlib.h" } = {}) {
  return cFunction(
    { ...stringAndEnd(wide), base: int },
    result,
    (thread, { text, end, base }) => {
      const { memory } = thread;
      const bits = 8 * result.size(memory.bits);
      const plain = wide ? undefined : plainIntegerAt(memory, text, NO_LIMIT, base, bits, signed);
      if (plain !== undefined) return BigInt(taken(thread, plain, text, end));
      const { value, outOfRange } = fitInteger(integerAt(thread, text, end, base, wide), bits, signed);
      if (outOfRange) thread.errno = Errno.ERANGE;
      return value;
    },
    { header },
  );
}

function toFloat(result: CType<number>, format: FloatFormat, { wide = false, header = "stdlib.h" } = {}) {
  return cFunction(
    stringAndEnd(wide),
    result,
    (thread, { text, end }) => {
      const point = localeOf(thread).numeric.decimalPoint;
      const isUsual = !wide && point === "." && roundingOf(thread.cpu) === "nearest";
      const plain = isUsual ? plainFloatAt(thread.memory, text, NO_LIMIT, format) : undefined;
      if (plain !== undefined) return taken(thread, plain, text, end);
      const { value, outOfRange } = parseAt(
        thread,
        { text, end, wide },
        floatAcceptor(point.charCodeAt(0)),
        (candidate) =>
          parseFloatPrefix(point === "." ? candidate : candidate.replace(point, "."), format, roundingOf(thread.cpu)),
      );
      if (outOfRange) thread.errno = Errno.ERANGE;
      return value;
    },
    { header },
  );
}

export const strtol = toInteger(exactLong, true);
export const strtoll = toInteger(exactLongLong, true);
export const strtoul = toInteger(exactUlong, false);
export const strtoull = toInteger(exactUlongLong, false);
export const strtod = toFloat(double, binary64);
export const strtof = toFloat(float, binary32);
export const strtold = toFloat(longDouble, binary64);

const WIDE = { wide: true, header: "wchar.h" };

export const wcstol = toInteger(exactLong, true, WIDE);
export const wcstoll = toInteger(exactLongLong, true, WIDE);
export const wcstoul = toInteger(exactUlong, false, WIDE);
export const wcstoull = toInteger(exactUlongLong, false, WIDE);
export const wcstod = toFloat(double, binary64, WIDE);
export const wcstof = toFloat(float, binary32, WIDE);
export const wcstold = toFloat(longDouble, binary64, WIDE);

export const strtoimax = toInteger(intmax_t, true, { header: "inttypes.h" });
export const strtoumax = toInteger(uintmax_t, false, { header: "inttypes.h" });
export const wcstoimax = toInteger(intmax_t, true, { wide: true, header: "inttypes.h" });
export const wcstoumax = toInteger(uintmax_t, false, { wide: true, header: "inttypes.h" });
export const __strtollmax = strtoll;

const string = { text: constCharPointer };

export const atoi = cFunction(string, int, (thread, { text }) => {
  const plain = plainIntegerAt(thread.memory, text, NO_LIMIT, 10, 32, true);
  return (
    plain?.value ??
    Number(BigInt.asIntN(32, fitInteger(integerAt(thread, text, 0, 10, false), thread.bits, true).value))
  );
});

export const atol = cFunction(string, exactLong, (thread, { text }) => strtol.body(thread, { text, end: 0, base: 10 }));

export const atoll = cFunction(string, exactLongLong, (thread, { text }) =>
  strtoll.body(thread, { text, end: 0, base: 10 }),
);

export const atof = cFunction(string, double, (thread, { text }) => strtod.body(thread, { text, end: 0 }));
