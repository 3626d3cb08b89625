/** The types of a program's variables. */
import { ifIntact, Region } from "../region.ts";
import { Attribute, Tag } from "./constants.ts";
import { Cursor } from "./cursor.ts";
import type { Entry } from "./units.ts";

export interface Member {
  /** Empty for a base class, and for an anonymous structure or union. */
  readonly name: string;
  readonly type: SourceType;
  readonly offset: number;
  /** For a bit field: its first bit, counted from the most significant at `offset`, and its width. */
  readonly bits?: { readonly first: number; readonly count: number };
}

type Shape =
  | { readonly kind: "void" | "function" | "float" | "complex" | "boolean" }
  | { readonly kind: "integer" | "character"; readonly isSigned: boolean }
  | { readonly kind: "enumeration"; readonly isSigned: boolean; readonly values: ReadonlyMap<string, bigint> }
  | { readonly kind: "pointer"; target(): SourceType }
  | { readonly kind: "array"; readonly element: SourceType; readonly length: number }
  | { readonly kind: "structure"; members(): readonly Member[] };

/** Typedefs and qualifiers show only in the name. What may lead back to the type itself is found on demand. */
export type SourceType = { readonly name: string; readonly size: number } & Shape;

export const VOID: SourceType = { kind: "void", name: "void", size: 0 };

/** By DW_ATE_ value. */
const ENCODINGS: Record<number, Shape> = {
  2: { kind: "boolean" },
  3: { kind: "complex" },
  4: { kind: "float" },
  5: { kind: "integer", isSigned: true },
  6: { kind: "character", isSigned: true },
  8: { kind: "character", isSigned: false },
};
const KEYWORDS: Record<number, string> = {
  [Tag.structure]: "struct",
  [Tag.class]: "class",
  [Tag.union]: "union",
  [Tag.enumeration]: "enum",
  [Tag.const]: "const",
  [Tag.volatile]: "volatile",
};
/** Damaged entries may name each other in a circle. */
const MAX_NESTING = 32;
const ADD_CONSTANT = 0x23;

export function pointerType(size: number, target: SourceType): SourceType {
  const name = target.name.endsWith("*") ? `${target.name}*` : `${target.name} *`;
  return { kind: "pointer", name, size, target: () => target };
}

export function arrayType(element: SourceType, length: number): SourceType {
  const name = element.name.replace(/(\[\d*\])*$/, (inner) => `[${length || ""}]${inner}`);
  return { kind: "array", name, size: element.size * length, element, length };
}

const count = (value: number | undefined): number => Math.max(value ?? 0, 0);

export function typeOf(entry: Entry | undefined, depth = 0): SourceType {
  if (entry === undefined || depth > MAX_NESTING) return VOID;
  const inner = (): SourceType => typeOf(entry.type, depth + 1);
  const size = count(entry.number(Attribute.byteSize));
  const name = `${KEYWORDS[entry.tag]} ${entry.name || "{...}"}`;
  switch (entry.tag) {
    case Tag.base: {
      const shape = ENCODINGS[entry.number(Attribute.encoding) ?? 0] ?? { kind: "integer", isSigned: false };
      return { ...shape, name: entry.name, size };
    }
    case Tag.pointer:
    case Tag.reference: {
      const type = pointerType(entry.unit.addressSize, inner());
      return entry.name ? { ...type, name: entry.name } : type;
    }
    case Tag.typedef:
      return { ...inner(), name: entry.name };
    case Tag.const:
    case Tag.volatile: {
      const type = inner();
      const qualifier = KEYWORDS[entry.tag];
      return { ...type, name: type.name.endsWith("*") ? `${type.name}${qualifier}` : `${qualifier} ${type.name}` };
    }
    case Tag.restrict:
    case Tag.atomic:
      return inner();
    case Tag.functionType:
      return { kind: "function", name: entry.name || "function", size };
    case Tag.array:
      return entry.children.slice(0, MAX_NESTING).map(lengthOf).reduceRight(arrayType, inner());
    case Tag.enumeration: {
      const values = new Map(entry.children.map((child) => [child.name, constantOf(child) ?? 0n]));
      return { kind: "enumeration", name, size, values, isSigned: [...values.values()].some((value) => value < 0n) };
    }
    case Tag.structure:
    case Tag.class:
    case Tag.union:
      return { kind: "structure", name, size, members: () => entry.children.filter(isStored).map(memberOf) };
    default:
      return VOID;
  }
}

export function constantOf(entry: Entry): bigint | undefined {
  const value = entry.inherited(Attribute.constant);
  return typeof value === "number" || typeof value === "bigint" ? BigInt(value) : undefined;
}

/** Zero when the length is not a constant. */
function lengthOf(subrange: Entry): number {
  const isComputed = [Attribute.count, Attribute.upperBound].some((bound) => subrange.refersToEntry(bound));
  return isComputed ? 0 : count(subrange.number(Attribute.count) ?? (subrange.number(Attribute.upperBound) ?? -1) + 1);
}

const isStored = (entry: Entry): boolean =>
  (entry.tag === Tag.member || entry.tag === Tag.inheritance) && !entry.get(Attribute.isDeclaration);

/** Version 2 has an expression here, which in practice adds a constant. */
function offsetOf(member: Entry): number {
  const value = member.get(Attribute.memberOffset);
  if (!(value instanceof Uint8Array)) return count(member.number(Attribute.memberOffset));
  const [offset] = ifIntact(() => (value[0] === ADD_CONSTANT ? [new Cursor(new Region(value, ""), 1).leb128()] : []));
  return count(offset);
}

function memberOf(entry: Entry): Member {
  const member = { name: entry.name, type: typeOf(entry.type), offset: offsetOf(entry) };
  const width = entry.number(Attribute.bitSize);
  if (width === undefined) return member;
  const first = count(entry.number(Attribute.dataBitOffset) ?? entry.number(Attribute.bitOffset));
  const bits = { first: first % 8, count: Math.min(count(width), 64) };
  return { ...member, offset: member.offset + Math.floor(first / 8), bits };
}
