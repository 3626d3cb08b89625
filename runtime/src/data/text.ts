import { decodeText, encodeText } from "@pase/ccsid";
import { machineException } from "../messages/escape.ts";
import { DescribedType, elementDescriptor } from "./descriptors.ts";
import { type DataType, DEFAULT_ROOM, type Encoding, expectValue, type Size, sizing } from "./types.ts";

export interface TextOptions {
  /** The CCSID of this field, when it is not the job's. */
  readonly ccsid?: number;
}

function encodeChecked(text: string, ccsid: number, type: string): Uint8Array {
  expectValue(typeof text === "string", type, text);
  return encodeText(text, ccsid);
}

/** As much of `text` as fits `room` bytes without splitting a character. */
function encodeWithin(text: string, ccsid: number, room: number, type: string): Uint8Array {
  const whole = encodeChecked(text, ccsid, type);
  if (whole.length <= room) return whole;
  const characters = Array.from(text);
  const prefix = (count: number): Uint8Array => encodeText(characters.slice(0, count).join(""), ccsid);
  let [fits, overflows] = [0, Math.min(characters.length, room + 1)];
  while (overflows - fits > 1) {
    const middle = (fits + overflows) >> 1;
    if (prefix(middle).length <= room) fits = middle;
    else overflows = middle;
  }
  return prefix(fits);
}

export function trimBlanks(text: string): string {
  let end = text.length;
  while (end > 0 && text[end - 1] === " ") end--;
  return text.slice(0, end);
}

/** Fixed-length text. It reads without its trailing blanks, and is padded or cut when written, as RPG does. */
export function char(size: Size, options: TextOptions = {}): DataType<string> {
  const name = `char(${size})`;
  const ccsidOf = (encoding: Encoding): number => options.ccsid ?? encoding.ccsid;
  const type: DataType<string> = {
    name,
    ...sizing(size),
    describe: (length) => elementDescriptor(DescribedType.char, length),
    measure:
      typeof size === "number" ? undefined : (text, ccsid) => encodeChecked(text, ccsidOf({ ccsid }), name).length,
    clear: (at, encoding) => type.write(at, "", encoding),
    read: (at, encoding) => trimBlanks(decodeText(at.read(encoding.length ?? type.size), ccsidOf(encoding))),
    write(at, text, encoding) {
      const length = encoding.length ?? type.size;
      at.space.check(at.offset, length, true);
      const used = encodeWithin(text, ccsidOf(encoding), length, name);
      const blank = encodeText(" ", ccsidOf(encoding));
      const field = new Uint8Array(length).map((_, index) => blank[index % blank.length]);
      field.set(used);
      at.write(field);
    },
  };
  return type;
}

const LONGEST_SHORT_VARCHAR = 0xffff;

/** Text behind a count of its bytes. As in RPG, the count has 2 bytes unless the text may be too long for that. */
export function varchar(limit: number, options: TextOptions & { prefix?: 2 | 4 } = {}): DataType<string> {
  const { prefix = limit > LONGEST_SHORT_VARCHAR ? 4 : 2 } = options;
  const name = `varchar(${limit})`;
  return {
    name,
    size: prefix + limit,
    describe: () => elementDescriptor(prefix === 2 ? DescribedType.charV2 : DescribedType.charV4, limit),
    read(at, encoding) {
      const length = at.space.readUnsigned(at.offset, prefix);
      if (length > limit) throw machineException("MCH0603", length, name);
      return decodeText(at.plus(prefix).read(length), options.ccsid ?? encoding.ccsid);
    },
    write(at, text, encoding) {
      const used = encodeWithin(text, options.ccsid ?? encoding.ccsid, limit, name);
      at.space.writeInteger(at.offset, prefix, used.length);
      at.plus(prefix).write(used);
    },
  };
}

/** Text that a zero byte ends, as C has it. `room`, when given, counts that byte. */
export function cString(room?: number, options: TextOptions = {}): DataType<string> {
  const name = `cString(${room ?? ""})`;
  return {
    name,
    size: room ?? DEFAULT_ROOM,
    describe: (length) => elementDescriptor(DescribedType.charZ, length),
    measure: room ? undefined : (text, ccsid) => encodeChecked(text, options.ccsid ?? ccsid, name).length + 1,
    read: (at, encoding) => decodeText(at.readString(room), options.ccsid ?? encoding.ccsid),
    write(at, text, encoding) {
      const used = encodeWithin(text, options.ccsid ?? encoding.ccsid, (room ?? Number.POSITIVE_INFINITY) - 1, name);
      at.write(used);
      at.space.writeInteger(at.offset + used.length, 1, 0);
    },
  };
}

/** The name of an object, a library, a job or a user. */
export const objectName = char(10);

/** RPG's indicator: the character 1 or 0. */
export const indicator: DataType<boolean> = {
  name: "indicator",
  size: 1,
  clear: (at, encoding) => indicator.write(at, false, encoding),
  read: (at, { ccsid }) => decodeText(at.read(1), ccsid) === "1",
  write: (at, value, { ccsid }) => at.write(encodeText(value ? "1" : "0", ccsid)),
};
