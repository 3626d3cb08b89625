import { machineException } from "../messages/escape.ts";
import { type DataType, expectValue } from "./types.ts";

export const MOST_DIGITS = 63;

/** A number, or its digits as text when a number cannot hold them all. */
export type DecimalSource = number | bigint | string;

const [PLUS, MINUS, OTHER_MINUS, ZONE] = [0xf, 0xd, 0xb, 0xf];
const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;

/** `value` in units of 10^-scale, rounded half away from zero; undefined when it is not a decimal number. */
export function scaleDecimal(value: DecimalSource, scale: number): bigint | undefined {
  const [, sign, whole = "", fraction = "", exponent = "0"] = DECIMAL.exec(String(value).trim()) ?? [];
  if (whole + fraction === "") return undefined;
  const shift = scale - fraction.length + Number(exponent);
  const [digits, power] = [BigInt(whole + fraction), 10n ** BigInt(Math.abs(shift))];
  const magnitude = shift >= 0 ? digits * power : (digits + power / 2n) / power;
  return sign === "-" ? -magnitude : magnitude;
}

export function formatDecimal(units: bigint, scale: number): string {
  const digits = (units < 0n ? -units : units).toString().padStart(scale + 1, "0");
  const point = digits.length - scale;
  return `${units < 0n ? "-" : ""}${digits.slice(0, point)}${scale > 0 ? "." : ""}${digits.slice(point)}`;
}

/** How digits and a sign lie in bytes. */
interface DecimalFormat {
  readonly name: string;
  size(digits: number): number;
  split(bytes: Uint8Array): { digits: number[]; sign: number };
  join(digits: number[], sign: number): Uint8Array;
}

const PACKED: DecimalFormat = {
  name: "packed",
  size: (digits) => (digits >> 1) + 1,
  split(bytes) {
    const nibbles = Array.from(bytes).flatMap((byte) => [byte >> 4, byte & 0xf]);
    return { digits: nibbles.slice(0, -1), sign: nibbles[nibbles.length - 1] };
  },
  join(digits, sign) {
    const nibbles = digits.length % 2 === 0 ? [0, ...digits, sign] : [...digits, sign];
    return new Uint8Array(nibbles.length / 2).map((_, index) => (nibbles[2 * index] << 4) | nibbles[2 * index + 1]);
  },
};

const ZONED: DecimalFormat = {
  name: "zoned",
  size: (digits) => digits,
  split: (bytes) => ({ digits: Array.from(bytes, (byte) => byte & 0xf), sign: bytes[bytes.length - 1] >> 4 }),
  join: (digits, sign) =>
    Uint8Array.from(digits, (digit, index) => ((index === digits.length - 1 ? sign : ZONE) << 4) | digit),
};

export interface DecimalDeclaration {
  (digits: number, scale?: number): DataType<number, DecimalSource>;
  /** Reads as text, which keeps every digit. */
  (digits: number, scale: number, options: { as: "string" }): DataType<string, DecimalSource>;
}

function decimalType(format: DecimalFormat, digits: number, scale: number, asText: boolean): DataType {
  const name = `${format.name}(${digits},${scale})`;
  if (!(Number.isInteger(digits) && digits >= 1 && digits <= MOST_DIGITS && scale >= 0 && scale <= digits)) {
    throw new RangeError(`${name}: a decimal has 1 to ${MOST_DIGITS} digits, and no more than those after the point`);
  }
  const size = format.size(digits);
  const type: DataType<number | string, DecimalSource> = {
    name,
    size,
    clear: (at, encoding) => type.write(at, 0, encoding),
    read(at) {
      const bytes = at.read(size);
      const parts = format.split(bytes);
      if (parts.sign <= 9 || parts.digits.some((digit) => digit > 9))
        throw machineException("MCH1202", toHex(bytes), name);
      const magnitude = BigInt(parts.digits.slice(-digits).join(""));
      const units = parts.sign === MINUS || parts.sign === OTHER_MINUS ? -magnitude : magnitude;
      const text = formatDecimal(units, scale);
      if (asText) return text;
      if (scaleDecimal(Number(text), scale) === units) return Number(text);
      throw new RangeError(`a number cannot hold ${text} exactly: declare the ${name} with { as: "string" }`);
    },
    write(at, value) {
      const units = scaleDecimal(value, scale);
      expectValue(units !== undefined, name, value);
      const magnitude = (units < 0n ? -units : units).toString().padStart(digits, "0");
      if (magnitude.length > digits) throw machineException("MCH1210", String(value), name);
      at.write(format.join(Array.from(magnitude, Number), units < 0n ? MINUS : PLUS));
    },
  };
  return type;
}

export const toHex = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => byte.toString(16).toUpperCase().padStart(2, "0")).join("");

const declaration = (format: DecimalFormat): DecimalDeclaration =>
  ((digits: number, scale = 0, options?: { as: "string" }) =>
    decimalType(format, digits, scale, options?.as === "string")) as DecimalDeclaration;

/** Packed decimal. Extra decimal places are rounded half away from zero; too many whole digits raise MCH1210. */
export const packed = declaration(PACKED);
/** Zoned decimal, with the same rules as `packed`. */
export const zoned = declaration(ZONED);
