import { ErrnoError } from "@pase/kernel";
import { isSpace } from "../numbers/syntax.ts";
import { LAST_POSITION, MODIFIER } from "./sizes.ts";

export interface ScanConversion {
  readonly kind: "conversion";
  readonly letter: string;
  /** Which pointer receives the value, counted from 0. -1 when the value is to be dropped. */
  readonly argument: number;
  readonly width: number;
  readonly modifier: string;
  /** The `m` flag: the text goes in a new block from `malloc`. */
  readonly allocates: boolean;
  /** Which characters `%c`, `%s` or `%[` takes. */
  accepts(code: number): boolean;
}

export type ScanDirective = ScanConversion | { kind: "space" } | { kind: "character"; code: number };

const CONVERSION = new RegExp(
  String.raw`%(?:([1-9]\d*)\$)?(\*?)'?(\d*)(m?)(${MODIFIER})?(?:([diouxXfFeEgGaAcCsSpn%])|\[(\^?)((?:\]|[^\]])[^\]]*)\])`,
  "y",
);

function scanSet(members: string, negated: boolean): (code: number) => boolean {
  const codes = Array.from(members, (character) => character.codePointAt(0) ?? 0);
  const ranges: [number, number][] = [];
  for (let index = 0; index < codes.length; index++) {
    const isRange = codes[index + 1] === "-".charCodeAt(0) && codes[index] <= codes[index + 2];
    ranges.push([codes[index], codes[isRange ? index + 2 : index]]);
    if (isRange) index += 2;
  }
  return (code) => ranges.some(([first, last]) => code >= first && code <= last) !== negated;
}

/** The directives of a `scanf` format, up to the first `%` that starts no conversion. */
export function parseScanFormat(format: string): ScanDirective[] {
  const directives: ScanDirective[] = [];
  let next = 0;
  for (let at = 0; at < format.length; ) {
    const code = format.codePointAt(at) ?? 0;
    if (format[at] !== "%") {
      directives.push(isSpace(code) ? { kind: "space" } : { kind: "character", code });
      at += String.fromCodePoint(code).length;
      continue;
    }
    CONVERSION.lastIndex = at;
    const match = CONVERSION.exec(format);
    if (match === null) break;
    const [whole, position, dropped, width, allocates, modifier = "", given = "[", negated, members] = match;
    at += whole.length;
    if (given === "%") {
      directives.push({ kind: "space" }, { kind: "character", code });
      continue;
    }
    if (Number(position) > LAST_POSITION) throw new ErrnoError("EINVAL");
    const letter = given.toLowerCase();
    directives.push({
      kind: "conversion",
      letter,
      argument: dropped ? -1 : position ? Number(position) - 1 : next++,
      width: Number(width) || (letter === "c" ? 1 : Number.POSITIVE_INFINITY),
      modifier: given === "C" || given === "S" ? "l" : modifier,
      allocates: allocates !== "",
      accepts: letter === "[" ? scanSet(members, negated !== "") : (next) => letter === "c" || !isSpace(next),
    });
  }
  return directives;
}
