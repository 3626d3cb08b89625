import type { Memory } from "@pase/emulator";
import {
  type CType,
  constCharPointer,
  double,
  exactLongLong,
  exactUlongLong,
  int,
  quote,
  uint,
  type VaList,
  voidPointer,
} from "../declare/index.ts";
import { type Conversion, parsePrintFormat } from "./print-format.ts";

const SHOWN_ARGUMENTS = 32;

function typeOf({ letter, size, wide }: Conversion): CType {
  if (letter === "s") return wide ? voidPointer : constCharPointer;
  if (letter === "p" || letter === "n") return voidPointer;
  if (letter === "d" || letter === "i" || letter === "c") return size === 8 && letter !== "c" ? exactLongLong : int;
  return "ouxX".includes(letter) ? (size === 8 ? exactUlongLong : uint) : double;
}

/** The variable arguments of a `printf`, as a trace shows them: each has the type that the format gives it. */
export function showPrinted({ address }: VaList, memory: Memory, siblings?: Readonly<Record<string, unknown>>): string {
  if (typeof siblings?.format !== "string") return "...";
  const { parts, argumentEnds } = parsePrintFormat(siblings.format, memory.bits);
  const conversions = parts.filter((part) => typeof part !== "string");
  const shown = argumentEnds.slice(0, SHOWN_ARGUMENTS).map((end, index) => {
    const conversion = conversions.find(({ argument }) => argument === index);
    const type = conversion ? typeOf(conversion) : int;
    const value = type.load(memory, address + end - type.size(memory.bits));
    if (conversion?.letter === "c" && !conversion.wide)
      return `'${quote(String.fromCharCode(Number(value) & 0xff)).slice(1, -1)}'`;
    return /^[xX]$/.test(conversion?.letter ?? "") ? `0x${(value as bigint).toString(16)}` : type.show(value, memory);
  });
  return [...shown, ...(argumentEnds.length > SHOWN_ARGUMENTS ? ["..."] : [])].join(", ");
}
