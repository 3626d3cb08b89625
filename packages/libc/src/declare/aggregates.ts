import type { Address, Memory } from "@pase/emulator";
import { alignUp, type ByteString, bytesOf } from "@pase/kernel";
import { readString, SHOWN_ELEMENTS } from "./pointers.ts";
import { quote } from "./quote.ts";
import { char } from "./scalars.ts";
import {
  atWidth,
  type Bits,
  type CType,
  type Fields,
  type PerWidth,
  type StoredAs,
  type StoredValues,
  spelled,
  type ValueOf,
  type Values,
} from "./type.ts";

function notInRegisters(): never {
  throw new TypeError("An aggregate is passed through memory");
}

const AGGREGATE = {
  passing: "aggregate",
  role: "aggregate",
  fromRegister: notInRegisters,
  toRegister: notInRegisters,
} as const;

export function arrayOf<In, Out>(element: CType<In, Out>, length: PerWidth<number>): CType<In[], readonly Out[]> {
  return {
    ...AGGREGATE,
    length,
    uses: [element],
    laterAlignment: element.laterAlignment,
    declare: (name, bits) => element.declare(`${name}[${atWidth(length, bits)}]`, bits),
    size: (bits) => element.size(bits) * atWidth(length, bits),
    alignment: element.alignment,
    load: (memory, address) =>
      Array.from({ length: atWidth(length, memory.bits) }, (_, index) =>
        element.load(memory, address + index * element.size(memory.bits)),
      ),
    store(memory, address, values) {
      const count = Math.min(values.length, atWidth(length, memory.bits));
      for (let index = 0; index < count; index++) {
        element.store(memory, address + index * element.size(memory.bits), values[index]);
      }
    },
    show(values, memory) {
      const shown = values.slice(0, SHOWN_ELEMENTS).map((value) => element.show(value, memory));
      return `[${shown.join(", ")}${values.length > SHOWN_ELEMENTS ? ", ..." : ""}]`;
    },
  };
}

/** `char name[length]` that holds a string. What is stored is cut to leave room for its NUL. */
export function charArray(length: number): CType<ByteString> {
  return {
    ...arrayOf(char, length),
    ...AGGREGATE,
    failure: undefined,
    load: (memory, address) => readString(memory, address, length),
    store: (memory, address, text) => memory.write(address, bytesOf(`${text.slice(0, length - 1)}\0`)),
    show: quote,
  };
}

/** Bytes that are read and written as they are. */
export function byteArray(length: PerWidth<number>): CType<Uint8Array> {
  return {
    ...arrayOf(char, length),
    ...AGGREGATE,
    failure: undefined,
    load: (memory, address) => memory.read(address, atWidth(length, memory.bits)),
    store: (memory, address, bytes) => memory.write(address, bytes.subarray(0, atWidth(length, memory.bits))),
    show: () => "...",
  };
}

/** The same type with a stricter alignment, as ILE pointers have. */
export function aligned<T extends CType>(base: T, bytes: number): T {
  const declare = (name: string, bits: Bits): string =>
    `${base.declare(name, bits)} __attribute__((__aligned__(${bytes})))`;
  return { ...base, definition: undefined, uses: [base], declare, alignment: () => bytes, laterAlignment: undefined };
}

interface Member {
  name: string;
  type: CType;
  offset: number;
}

interface Layout {
  size: number;
  alignment: number;
  members: Member[];
  byName: Map<string, Member>;
}

function layOut(fields: Fields, bits: Bits, overlaid: boolean): Layout {
  const members: Member[] = [];
  let size = 0;
  let alignment = 1;
  for (const [name, type] of Object.entries(fields)) {
    const leads = overlaid || members.length === 0;
    const needed = leads ? type.alignment(bits) : (type.laterAlignment ?? type.alignment(bits));
    const offset = overlaid ? 0 : alignUp(size, needed);
    members.push({ name, type, offset });
    size = Math.max(size, offset + type.size(bits));
    alignment = Math.max(alignment, needed);
  }
  const byName = new Map(members.map((member) => [member.name, member]));
  return { size: alignUp(size, alignment), alignment, members, byName };
}

/** One member of a struct, for code that reads it often. `address` is the struct's. */
export interface Field<In, Out = In> {
  get(memory: Memory, address: Address): In;
  set(memory: Memory, address: Address, value: Out): void;
}

/** `store` zeroes the members that it is not given, and `update` leaves them alone. */
export interface CStruct<F> extends CType<Values<F>, Partial<StoredValues<F>>> {
  offsetOf(name: keyof F & string, bits: Bits): number;
  members(bits: Bits): readonly Member[];
  update(memory: Memory, address: Address, values: Partial<StoredValues<F>>): void;
  field<K extends keyof F & string>(name: K): Field<ValueOf<F[K]>, StoredAs<F[K]>>;
}

function record<F>(keyword: "struct" | "union", name: string, narrow: Fields, wide: Fields): CStruct<F> {
  const layouts: { 32?: Layout; 64?: Layout } = {};
  const layout = (bits: Bits): Layout => {
    layouts[bits] ??= layOut(bits === 32 ? narrow : wide, bits, keyword === "union");
    return layouts[bits];
  };
  const member = (field: string, bits: Bits): Member => {
    const found = layout(bits).byName.get(field);
    if (found === undefined) throw new TypeError(`${name} has no member ${field} in ${bits}-bit programs`);
    return found;
  };
  const update = (memory: Memory, address: Address, values: Readonly<Record<string, unknown>>): void => {
    for (const { name, type, offset } of layout(memory.bits).members) {
      if (values[name] !== undefined) type.store(memory, address + offset, values[name]);
    }
  };
  const text = (bits: Bits): string => {
    const lines = layout(bits).members.map(({ name, type }) => `  ${type.declare(name, bits)};\n`);
    const body = `{\n${lines.join("")}}`;
    return name.startsWith(`${keyword} `) ? `${name} ${body};` : `typedef ${keyword} __${name} ${body} ${name};`;
  };
  return {
    ...AGGREGATE,
    declare: spelled(name),
    definition: {
      name,
      text,
      get uses() {
        return [...new Set([...Object.values(narrow), ...Object.values(wide)])];
      },
    },
    size: (bits) => layout(bits).size,
    alignment: (bits) => layout(bits).alignment,
    members: (bits) => layout(bits).members,
    offsetOf: (field, bits) => member(field, bits).offset,
    update,
    load(memory, address) {
      const values: Record<string, unknown> = {};
      for (const { name, type, offset } of layout(memory.bits).members) {
        values[name] = type.load(memory, address + offset);
      }
      return values as Values<F>;
    },
    store(memory, address, values) {
      memory.fill(address, 0, layout(memory.bits).size);
      update(memory, address, values);
    },
    field<K extends keyof F & string>(field: K) {
      let in32: Member | undefined;
      let in64: Member | undefined;
      const find = ({ bits }: Memory): Member => {
        if (bits === 32) in32 ??= member(field, 32);
        else in64 ??= member(field, 64);
        return (bits === 32 ? in32 : in64) as Member;
      };
      return {
        get(memory, address) {
          const { type, offset } = find(memory);
          return type.load(memory, address + offset) as ValueOf<F[K]>;
        },
        set(memory, address, value) {
          const { type, offset } = find(memory);
          type.store(memory, address + offset, value);
        },
      };
    },
    show(values: Readonly<Record<string, unknown>>, memory) {
      const shown = layout(memory.bits).members.filter(({ name }) => !name.startsWith("_") && name in values);
      return `{${shown.map(({ name, type }) => `${name}=${type.show(values[name], memory)}`).join(", ")}}`;
    },
  };
}

/**
 * `name` is `struct tm`, or a typedef's such as `div_t`. Members lie where AIX's compilers put them. A second list
 * is for 64-bit programs, when theirs differs in more than the size of `long` and pointers.
 */
export function cStruct<F extends Fields>(name: string, fields: F): CStruct<F>;
export function cStruct<N extends Fields, W extends Fields>(
  name: string,
  narrow: N,
  wide: W,
): CStruct<Omit<N, keyof W> & W>;
export function cStruct(name: string, narrow: Fields, wide: Fields = narrow): CStruct<Fields> {
  return record("struct", name, narrow, wide);
}

export function cUnion<F extends Fields>(name: string, fields: F): CStruct<F> {
  return record("union", name, fields, fields);
}
