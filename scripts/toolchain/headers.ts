/** Writes the C headers from the library's declarations. */
import {
  atWidth,
  type Bits,
  type Constant,
  type CStruct,
  type CType,
  declarator,
  type Entry,
  type Fields,
  prototypeOf,
  type Signature,
} from "@pase/libc";
import { COMPANIONS, FROM_COMPILER } from "./header-companions.ts";
import {
  LARGE_TYPES,
  largeConstant,
  largeFunction,
  underLargeFiles,
  usesLargeType,
  withUsualNames,
} from "./large-files.ts";

const INT_MAX = 2 ** 31 - 1;

/** What all the headers declare together. */
interface Known {
  readonly types: readonly NamedType[];
  readonly names: ReadonlySet<string>;
}

/** The text of each header, by its name in an `#include`. */
export function writeHeaders(entries: readonly Entry[]): Map<string, string> {
  const names = new Set([...entries.flatMap(({ header }) => header ?? []), ...Object.keys(COMPANIONS)]);
  for (const name of FROM_COMPILER) names.delete(name);
  const exists = (name: string): boolean => names.has(name) || FROM_COMPILER.includes(name);
  const known = { types: namedTypesOf(entries), names: new Set(entries.map(({ name }) => name)) };
  return new Map(
    Array.from(names, (name) => {
      const own = entries.filter(({ header }) => header === name);
      return [name, writeHeader(name, own, (COMPANIONS[name] ?? []).filter(exists), known)];
    }),
  );
}

function writeHeader(name: string, entries: readonly Entry[], companions: readonly string[], known: Known): string {
  const ofKind = (...kinds: string[]): string[] =>
    entries.filter(({ declaration }) => kinds.includes(declaration.kind)).flatMap(declarationText);
  const types = namedTypesOf(entries).map((type) => typeText(type, known));
  const prototypes = ofKind("variable", "function", "raw");
  const tags = new Set([...types, ...prototypes].join("\n").match(/\b(struct|union) \w+(?= \*)/g));
  const body = [
    ["stddef.h", ...companions].map((companion) => `#include <${companion}>`),
    ["#ifdef __cplusplus", 'extern "C" {', "#endif"],
    Array.from(tags, (tag) => `${tag};`),
    types,
    ofKind("constants"),
    renamings(entries, known),
    prototypes,
    ["#ifdef __cplusplus", "}", "#endif"],
    ofKind("source"),
  ];
  const text = body.filter((lines) => lines.length > 0).map((lines) => lines.join("\n"));
  const banner = `/* <${name}> for pase cc, generated from the emulator's declarations. */`;
  // The standard lets NDEBUG change between two inclusions of <assert.h>.
  return `${banner}\n${name === "assert.h" ? text.join("\n\n") : guarded(name, `\n${text.join("\n\n")}\n`)}\n`;
}

function renamings(entries: readonly Entry[], known: Known): string[] {
  const lines = entries.flatMap(({ name, declaration }) => {
    if (declaration.kind === "constants") {
      return Object.keys(declaration.values).flatMap((constant) => {
        const large = largeConstant(constant);
        return large ? [`#undef ${constant}`, `#define ${constant} ${large}`] : [];
      });
    }
    const isRenamed =
      declaration.kind === "function" &&
      usesLargeType(prototypeOf(name, declaration, 32)) &&
      known.names.has(largeFunction(name));
    return isRenamed ? [`#pragma redefine_extname ${name} ${largeFunction(name)}`] : [];
  });
  return lines.length > 0 ? [underLargeFiles(lines.join("\n"))] : [];
}

function guarded(name: string, text: string): string {
  const guard = `__PASE_${name.replace(/\W/g, "_")}`;
  return `#ifndef ${guard}\n#define ${guard}\n${text}\n#endif`;
}

/** Text that may differ between the widths. */
function forBothWidths(text: (bits: Bits) => string): string {
  const [narrow, wide] = [text(32), text(64)];
  return narrow === wide ? wide : `#ifdef __64BIT__\n${wide}\n#else\n${narrow}\n#endif`;
}

function declarationText({ name, declaration }: Entry): string[] {
  switch (declaration.kind) {
    case "function":
      return [forBothWidths((bits) => prototypeOf(name, declaration, bits))];
    case "raw": {
      const { signature, options } = declaration;
      const attributes = options.attributes ? `__attribute__((${options.attributes})) ` : "";
      return signature ? [forBothWidths((bits) => `${attributes}${declarator(name, signature, bits)};`)] : [];
    }
    case "variable":
      return [forBothWidths((bits) => `extern ${declaration.type.declare(name, bits)};`)];
    case "constants":
      return Object.entries(declaration.values).map(([constant, value]) =>
        forBothWidths((bits) => `#define ${constant} ${constantText(value, bits)}`),
      );
    case "source":
      return [forBothWidths((bits) => atWidth(declaration.text, bits).trim())];
    default:
      return [];
  }
}

function constantText(constant: Constant, bits: Bits): string {
  const value = atWidth(constant, bits);
  if (typeof value === "string") return value;
  // In hexadecimal, a value that needs the top bit is unsigned rather than wider.
  if (value > INT_MAX && (typeof value === "bigint" || Number.isSafeInteger(value))) return `0x${value.toString(16)}`;
  if (value === -INT_MAX - 1 || value === -(2n ** 63n)) return `(${BigInt(value) + 1n} - 1)`;
  return value < 0 ? `(${value})` : String(value);
}

function typesOf({ declaration }: Entry): readonly CType[] {
  const ofSignature = (signature: Signature | undefined): CType[] =>
    signature ? [signature.result, ...Object.values(signature.parameters).filter(({ variadic }) => !variadic)] : [];
  switch (declaration.kind) {
    case "function":
      return ofSignature(declaration);
    case "raw":
      return ofSignature(declaration.signature);
    case "variable":
    case "type":
      return [declaration.type];
    case "source":
      return declaration.uses;
    default:
      return [];
  }
}

type NamedType = CType & Required<Pick<CType, "definition">>;

/** The named types that these need, each after those that it needs itself. */
export function namedTypesOf(entries: readonly Entry[]): NamedType[] {
  const seen = new Set<string>();
  const ordered: NamedType[] = [];
  const visit = (type: CType): void => {
    const { definition } = type;
    if (definition && seen.has(definition.name)) return;
    if (definition) seen.add(definition.name);
    for (const used of definition?.uses ?? type.uses ?? []) visit(used);
    if (definition) ordered.push(type as NamedType);
  };
  entries.flatMap(typesOf).forEach(visit);
  return ordered;
}

/** A header defines each type that it needs, under a guard, so that no header depends on another's order. */
function typeText({ definition }: NamedType, known: Known): string {
  const usual = forBothWidths((bits) => definition.text(bits));
  const large = known.types.find((type) => type.definition.name === LARGE_TYPES[definition.name])?.definition.text(32);
  return guarded(definition.name, large ? underLargeFiles(withUsualNames(large), usual) : usual);
}

/** C that compiles only if the compiler lays out every declared type as the library does. */
export function layoutAssertions(entries: readonly Entry[], bits: Bits): string[] {
  const assertion = (expression: string, value: number): string =>
    `_Static_assert(${expression} == ${value}, "${expression}");`;
  return namedTypesOf(entries).flatMap((type) => {
    const { name } = type.definition;
    if (type.role === "none" || type.definition.text(bits) === `${name};`) return [];
    const members = "members" in type ? (type as unknown as CStruct<Fields>).members(bits) : [];
    return [
      assertion(`sizeof(${name})`, type.size(bits)),
      ...members.map((member) => assertion(`__builtin_offsetof(${name}, ${member.name})`, member.offset)),
    ];
  });
}
