/** The conversions of `strfmon`. */
import { ErrnoError } from "@pase/kernel";
import { groupDigits } from "../format/printer.ts";
import { printFloat } from "../numbers/print-float.ts";
import { C_NUMERIC, type MonetaryConventions, type MoneyLayout } from "./conventions.ts";

const PLAIN: MoneyLayout = { symbolPrecedes: true, symbolIsSpaced: false, signPosition: 1 };
const NO_CURRENCY: MonetaryConventions = {
  ...C_NUMERIC,
  currency: "",
  symbol: "",
  fractionDigits: 2,
  positive: PLAIN,
  negative: PLAIN,
};
const LONGEST_RESULT = 1 << 24;
const CONVERSION = /%(?:%|((?:=.|[-^+(!]){0,9})(\d{0,4})(?:#(\d{1,4}))?(?:\.(\d{1,4}))?L?([in])|)/gs;

/** What stands before the digits, and after them. */
function affixesOf(layout: MoneyLayout, symbol: string, sign: string): [string, string] {
  const gap = layout.symbolIsSpaced && symbol !== "" ? " " : "";
  const [before, after] = layout.symbolPrecedes ? [symbol + gap, ""] : ["", gap + symbol];
  if (sign === "(") return [`(${before}`, `${after})`];
  if (layout.signPosition === 1) return [sign + before, after];
  return layout.signPosition === 2 ? [before, after + sign] : [before + sign, after];
}

/** Throws E2BIG once its fields take more than `size` characters. */
export function formatMoney(format: string, nextAmount: () => number, size: number, money = NO_CURRENCY): string {
  let room = Math.min(size, LONGEST_RESULT);
  return format.replace(
    CONVERSION,
    (whole, written: string, width: string, left?: string, right?: string, letter?: string) => {
      if (whole === "%%") return "%";
      if (letter === undefined) throw new ErrnoError("EINVAL");
      const [fill, flags, amount] = [/=(.)/s.exec(written)?.[1] ?? " ", written.replace(/=./gs, ""), nextAmount()];
      const symbol = flags.includes("!") ? "" : letter === "i" ? money.currency : money.symbol;
      const layoutOf = (layout: MoneyLayout): MoneyLayout =>
        letter === "i" ? { ...layout, symbolIsSpaced: true } : layout;
      const signs = [
        affixesOf(layoutOf(money.positive), symbol, ""),
        affixesOf(layoutOf(money.negative), symbol, flags.includes("(") ? "(" : "-"),
      ];
      const [before, after] = signs[Number(amount < 0)];

      const style = {
        conversion: "f",
        precision: Number(right ?? money.fractionDigits),
        alternate: false,
        rounding: "nearest",
      } as const;
      const { head, zeros } = Number.isFinite(amount)
        ? printFloat(amount, style)
        : { head: Number.isNaN(amount) ? "nan" : "inf", zeros: 0 };
      const [integer, fraction] = (head + "0".repeat(zeros)).split(".");
      const grouped = (digits: string): string =>
        flags.includes("^") ? digits : groupDigits(digits, money.grouping, money.thousandsSeparator);
      const digits =
        grouped(integer).padStart(grouped("0".repeat(Number(left ?? 0))).length, fill) +
        (fraction ? money.decimalPoint + fraction : "");
      // With a left precision, amounts of either sign line up.
      const text = before.padStart(left ? Math.max(...signs.map(([start]) => start.length)) : 0) + digits + after;
      room -= Math.max(text.length, Number(width));
      if (room < 0) throw new ErrnoError("E2BIG");
      return flags.includes("-") ? text.padEnd(Number(width)) : text.padStart(Number(width));
    },
  );
}
