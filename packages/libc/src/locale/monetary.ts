/** `<monetary.h>`. */
import type { Address } from "@pase/emulator";
import { type ByteString, ErrnoError, type GuestThread } from "@pase/kernel";
import {
  cFunction,
  charPointer,
  cString,
  double,
  setsErrno,
  size_t,
  ssize_t,
  type VaList,
  varargs,
  writeString,
} from "../declare/index.ts";
import { locale_t, localeAt, localeOf } from "./current.ts";
import type { Locale } from "./locale.ts";
import { formatMoney } from "./money-format.ts";

interface Request {
  to: Address;
  size: number;
  format: ByteString;
  amounts: VaList;
}

function print({ memory }: GuestThread, { categories }: Locale, { to, size, format, amounts }: Request): number {
  const { codeset, monetary } = categories.LC_MONETARY;
  const text = codeset.fromText(formatMoney(codeset.toText(format), () => amounts.next(double), size, monetary));
  if (text.length >= size) throw new ErrnoError("E2BIG");
  writeString(memory, to, text);
  return text.length;
}

export const strfmon = cFunction(
  { to: charPointer, size: size_t, format: cString, amounts: varargs },
  setsErrno(ssize_t),
  (thread, request) => print(thread, localeOf(thread), request),
);

export const strfmon_l = cFunction(
  { to: charPointer, size: size_t, locale: locale_t, format: cString, amounts: varargs },
  setsErrno(ssize_t),
  (thread, request) => print(thread, localeAt(thread.image, request.locale), request),
);
