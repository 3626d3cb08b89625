/** `strcoll`, `strxfrm` and their wide forms. */
import type { Address } from "@pase/emulator";
import { type ByteString, byteString } from "@pase/kernel";
import { charPointer, cString, int, size_t, writeString } from "../declare/index.ts";
import { textOf, widePointer, wideString, writeWideString } from "../wchar/wide-text.ts";
import { withLocaleForm } from "./current.ts";
import type { Locale } from "./locale.ts";

/** Sorts as `text` does in the locale, when compared byte by byte. */
export function sortKey({ categories }: Locale, text: ByteString): ByteString {
  const { collation, codeset } = categories.LC_COLLATE;
  return collation ? byteString(Uint8Array.from(collation.keyOf(codeset.toText(text)))) : text;
}

function wideSortKey({ categories }: Locale, codes: number[]): number[] {
  return categories.LC_COLLATE.collation?.keyOf(textOf(codes)) ?? codes;
}

export function compareKeys(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return Math.sign((a[at] ?? -1) - (b[at] ?? -1));
}

function storeKey(key: { length: number }, to: Address, size: number, store: () => void): number {
  if (to !== 0 && key.length < size) store();
  return key.length;
}

const ORDER = { partial: "Scripts other than Latin, Greek, Cyrillic and kana sort in Unicode's order." };

export const [strcoll, strcoll_l] = withLocaleForm(
  { a: cString, b: cString },
  int,
  (locale, { a, b }) => (a === b ? 0 : sortKey(locale, a) < sortKey(locale, b) ? -1 : 1),
  ORDER,
);

export const [strxfrm, strxfrm_l] = withLocaleForm(
  { to: charPointer, text: cString, size: size_t },
  size_t,
  (locale, { to, text, size }, { memory }) => {
    const key = sortKey(locale, text);
    return storeKey(key, to, size, () => writeString(memory, to, key));
  },
  ORDER,
);

const WIDE_ORDER = { ...ORDER, header: "wchar.h" };

export const [wcscoll, wcscoll_l] = withLocaleForm(
  { a: wideString, b: wideString },
  int,
  (locale, { a, b }) => compareKeys(wideSortKey(locale, a), wideSortKey(locale, b)),
  WIDE_ORDER,
);

export const [wcsxfrm, wcsxfrm_l] = withLocaleForm(
  { to: widePointer, text: wideString, size: size_t },
  size_t,
  (locale, { to, text, size }, { memory }) => {
    const key = wideSortKey(locale, text);
    return storeKey(key, to, size, () => writeWideString(memory, to, key));
  },
  WIDE_ORDER,
);
