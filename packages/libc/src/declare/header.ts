import type { BuiltinSymbol } from "@pase/kernel";
import type { CConstants, CSource } from "./constants.ts";
import type { AbsentFunction, CFunction, FunctionOptions, Signature } from "./function.ts";
import type { Bits, CType } from "./type.ts";
import type { CVariable } from "./variable.ts";

/** A routine that follows no C convention, such as millicode, or that is PowerPC code. */
export interface RawRoutine {
  readonly kind: "raw";
  symbol(bits: Bits): BuiltinSymbol;
  /** For its prototype, if C can call it. */
  readonly signature?: Signature;
  readonly options: FunctionOptions;
}

export function rawRoutine(
  symbol: (bits: Bits) => BuiltinSymbol,
  { signature, ...options }: FunctionOptions & { signature?: Signature } = {},
): RawRoutine {
  return { kind: "raw", symbol, signature, options };
}

/** What a program can import. */
export type Export = CFunction | CVariable | RawRoutine | AbsentFunction;

export type Declaration = Export | CConstants | CSource | { readonly kind: "type"; readonly type: CType };

/** A C header, and the TypeScript modules whose exports are its declarations. Other exports are passed over. */
export interface Header {
  /** `null` gathers names that only compilers and linkers use. */
  readonly file: string | null;
  readonly modules: readonly object[];
}

export function header(file: string | null, ...modules: object[]): Header {
  return { file, modules };
}

const EXPORT_KINDS: readonly unknown[] = ["function", "variable", "raw", "absent"];

export function isExport(value: unknown): value is Export {
  return EXPORT_KINDS.includes((value as Partial<Export> | undefined)?.kind);
}

function asDeclaration(value: unknown): Declaration | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  if (isExport(value)) return value;
  if ("kind" in value && (value.kind === "constants" || value.kind === "source")) return value as Declaration;
  return (value as Partial<CType>).definition ? { kind: "type", type: value as CType } : undefined;
}

export interface Entry {
  readonly name: string;
  readonly header: string | null;
  readonly declaration: Declaration;
}

/** Every declaration, with its name and header: what the C headers and the compatibility page are made from. */
export function entriesOf(headers: readonly Header[]): Entry[] {
  return headers.flatMap(({ file, modules }) =>
    modules.flatMap(Object.entries).flatMap(([name, value]) => {
      const declaration = asDeclaration(value);
      if (declaration === undefined) return [];
      const own = "options" in declaration ? declaration.options.header : undefined;
      return [{ name, header: own === undefined ? file : own, declaration }];
    }),
  );
}
