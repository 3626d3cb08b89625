import type { Address, Memory } from "@pase/emulator";
import { cFunction, constCharPointer, exactLong, exactLongLong, int, size_t } from "../declare/index.ts";
import { withLocaleForm } from "../locale/current.ts";
import type { Locale } from "../locale/locale.ts";
import { withCase } from "./ctype.ts";
import * as shortcuts from "./shortcuts.generated.ts";
import { NO_LIMIT } from "./strings.ts";

export { strchr as index, strrchr as rindex } from "./searching.ts";

function compareFolded(locale: Locale, memory: Memory, a: Address, b: Address, limit: number): number {
  for (let offset = 0; offset < limit; offset++) {
    const left = memory.u8(a + offset);
    const right = memory.u8(b + offset);
    const difference = left === right ? 0 : withCase(locale, left, "toLower") - withCase(locale, right, "toLower");
    if (difference !== 0 || left === 0) return difference;
  }
  return 0;
}

const pair = { a: constCharPointer, b: constCharPointer };

export const [strcasecmp, strcasecmp_l] = withLocaleForm(
  pair,
  int,
  (locale, { a, b }, { memory }) => compareFolded(locale, memory, a, b, NO_LIMIT),
  { shortcut: { code: shortcuts.strcasecmp } },
);

export const [strncasecmp, strncasecmp_l] = withLocaleForm(
  { ...pair, limit: size_t },
  int,
  (locale, { a, b, limit }, { memory }) => compareFolded(locale, memory, a, b, limit),
  { shortcut: { code: shortcuts.strncasecmp } },
);

const firstSetBit = (_: unknown, { value }: { value: bigint }): number =>
  value ? (value & -value).toString(2).length : 0;

export const ffs = cFunction({ value: int }, int, (_, { value }) => 32 - Math.clz32(value & -value));
export const ffsl = cFunction({ value: exactLong }, int, firstSetBit);
export const ffsll = cFunction({ value: exactLongLong }, int, firstSetBit);
