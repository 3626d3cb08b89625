/** Writes values as C would, on one line that is safe to print. */
import { Teraspace } from "@pase/bridge";
import { decodeText } from "@pase/ccsid";
import type { Image } from "@pase/kernel";
import { printableLine } from "@pase/machine";
import { POINTER_SIZE } from "@pase/runtime";
import type { SourceType } from "@pase/xcoff";
import { hex, showHex, showPointer, showText } from "../../trace/ile-values.ts";
import { Mistake } from "../mistake.ts";
import { CHAR, fromBytes, inMemory, integerOf, memberOf, partOf, readMemory, scalarOf, type Value } from "./value.ts";

export interface Manner {
  readonly inHex?: boolean;
  /** Structures and arrays show as `{...}`, as suits a list of arguments. */
  readonly isBrief?: boolean;
}

const LONGEST_TEXT = 200;
const MOST_ELEMENTS = 100;
/** The most values, at all levels together, that one value shows. */
const MOST_PARTS = 500;
const MOST_LEVELS = 12;

class Writer {
  readonly #image: Image;
  readonly #manner: Manner;
  #partsLeft = MOST_PARTS;

  constructor(image: Image, manner: Manner) {
    this.#image = image;
    this.#manner = manner;
  }

  value(value: Value, depth = 0): string {
    if (--this.#partsLeft < 0 || depth > MOST_LEVELS) return "...";
    try {
      return this.#byKind(value, depth);
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      return `<${printableLine(error.message.replace(/^(It is )?(.)(.*)\.$/, (_, __, first, rest) => first.toLowerCase() + rest))}>`;
    }
  }

  #byKind(value: Value, depth: number): string {
    const { type } = value;
    switch (type.kind) {
      case "void":
        return "void";
      case "function":
        return this.#code(integerOf(value));
      case "float":
        return showFloat(Number(scalarOf(value)), type.size);
      case "complex": {
        const half: SourceType = { kind: "float", name: type.name, size: type.size >> 1 };
        return `${[0, half.size].map((at) => this.value(partOf(this.#image, value, half, BigInt(at)))).join(" + ")}i`;
      }
      case "pointer":
        return this.#pointer(integerOf(value), type.target());
      case "array":
        return this.#array(value, type.element, type.length, depth);
      case "structure":
        return this.#special(value, depth) ?? this.#structure(value, type, depth);
      default:
        return this.#integer(type, integerOf(value));
    }
  }

  #integer(type: SourceType, value: bigint): string {
    if (this.#manner.inHex || type.size > 8) return hex(BigInt.asUintN(8 * type.size, value));
    if (type.kind === "boolean") return String(value !== 0n);
    if (type.kind === "enumeration")
      return printableLine([...type.values].find(([, each]) => each === value)?.[0] ?? String(value));
    const isPrintable = type.kind === "character" && value >= 32n && value < 127n;
    return isPrintable ? `${value} '${String.fromCharCode(Number(value))}'` : String(value);
  }

  #code(address: bigint): string {
    const name = this.#image.describe(this.#image.memory.addressOf(address));
    return name.startsWith("0x") ? hex(address) : `${hex(address)} <${printableLine(name)}>`;
  }

  #pointer(address: bigint, target: SourceType): string {
    if (address === 0n) return "NULL";
    if (target.kind === "function") {
      const { memory } = this.#image;
      const direct = this.#code(address);
      const descriptor = readMemory(this.#image, address, memory.pointerSize);
      const name = descriptor && / <.*/.exec(this.#code(fromBytes(descriptor)))?.[0];
      return direct.endsWith(">") || !name ? direct : hex(address) + name;
    }
    const text = target.kind === "character" ? this.#textAt(address, LONGEST_TEXT) : undefined;
    return text === undefined ? hex(address) : `${hex(address)} ${this.#quote(text)}`;
  }

  #textAt(address: bigint, limit: number): Uint8Array | undefined {
    const bytes: number[] = [];
    while (bytes.length < limit) {
      const [byte] = readMemory(this.#image, address + BigInt(bytes.length), 1) ?? [];
      if (byte === undefined && bytes.length === 0) return undefined;
      if (!byte) break;
      bytes.push(byte);
    }
    return Uint8Array.from(bytes);
  }

  /** Bytes that are not text in the PASE CCSID, as EBCDIC seldom is, show in hexadecimal. */
  #quote(bytes: Uint8Array): string {
    const text = decodeText(bytes, this.#image.process.files.ccsid);
    return /[\ufffd\cZ]/.test(text.slice(0, -1)) || (bytes.length < LONGEST_TEXT && /[\ufffd\cZ]$/.test(text))
      ? showHex(bytes)
      : showText(text);
  }

  #array(value: Value, element: SourceType, length: number, depth: number): string {
    if (length === 0 && value.address !== undefined) return this.#pointer(value.address, element);
    if (element.kind === "character" && element.size === 1 && !this.#manner.inHex) {
      const bytes = partOf(this.#image, value, { ...element, size: Math.min(length, LONGEST_TEXT) }, 0n).read();
      return this.#quote(bytes.subarray(0, bytes.includes(0) ? bytes.indexOf(0) : undefined));
    }
    if (this.#manner.isBrief) return "{...}";
    const shown: string[] = [];
    while (shown.length < Math.min(length, MOST_ELEMENTS) && this.#partsLeft > 0)
      shown.push(this.value(partOf(this.#image, value, element, BigInt(shown.length * element.size)), depth + 1));
    return `{${[...shown, ...(shown.length < length ? ["..."] : [])].join(", ")}}`;
  }

  /** An ILE pointer shows with its tag, and Go's strings and slices with their contents. */
  #special(value: Value, depth: number): string | undefined {
    const { type, address } = value;
    if (/\b_?ILEpointer$/.test(type.name) && address !== undefined && address % BigInt(POINTER_SIZE) === 0n) {
      value.read();
      if (type.size === POINTER_SIZE)
        return showPointer(Teraspace.of(this.#image).readPointer(this.#image.memory.addressOf(address)));
    }
    const [data, count] = type.kind === "structure" ? type.members() : [];
    if (count?.name !== "len" || data.type.kind !== "pointer" || !/^(string$|struct (string$|\[\]))/.test(type.name))
      return undefined;
    const [start, size] = [data, count].map((member) => integerOf(memberOf(this.#image, value, member)));
    const [element, length] = [data.name === "str" ? CHAR : data.type.target(), Math.max(Number(size), 0)];
    if (length === 0) return data.name === "str" ? '""' : "{}";
    return this.#array(inMemory(this.#image, element, start), element, length, depth);
  }

  #structure(value: Value, type: SourceType & { kind: "structure" }, depth: number): string {
    if (this.#manner.isBrief) return "{...}";
    const shown: string[] = [];
    for (const member of type.members()) {
      const text = this.value(memberOf(this.#image, value, member), depth + 1);
      shown.push(member.name && this.#partsLeft >= 0 ? `${printableLine(member.name)} = ${text}` : text);
      if (this.#partsLeft < 0) break;
    }
    return `{${shown.join(", ")}}`;
  }
}

/** With the fewest digits that tell it from its neighbours. */
function showFloat(value: number, size: number): string {
  for (let digits = 1; size === 4 && digits <= 9 && Number.isFinite(value); digits++)
    if (Math.fround(Number(value.toPrecision(digits))) === value) return String(Number(value.toPrecision(digits)));
  return Object.is(value, -0) ? "-0" : String(value);
}

export const showValue = (image: Image, value: Value, manner: Manner = {}): string =>
  new Writer(image, manner).value(value);
