/** The types that hooks see for each function of the built-in libraries, from its declaration. */
import { bridgeHeaders } from "@pase/bridge";
import { type CType, cString, entriesOf, libcHeaders } from "@pase/libc";
import { type Form, formOf } from "../../packages/machine/src/c/values.ts";

const NUMBER = 'CInput<"int">';
const POINTER = 'CInput<"pointer">';

const TYPES: Record<Form, { read: string; given: string }> = {
  integer: { read: "number", given: NUMBER },
  bigint: { read: "bigint", given: NUMBER },
  float: { read: "number", given: NUMBER },
  address: { read: "Address", given: POINTER },
  text: { read: "string | null", given: POINTER },
  texts: { read: "string[]", given: POINTER },
  varargs: { read: "VariableArguments", given: "never" },
  void: { read: "undefined", given: "void" },
  other: { read: "unknown", given: "unknown" },
};

/** A string that must be there reads as "" when it is NULL, as it does on AIX. */
const typeOf = (type: CType): string => (type === cString ? "string" : TYPES[formOf(type)].read);

/** The text of built-in-functions.d.ts. */
export function builtInFunctionTypes(): string {
  const members = entriesOf([...libcHeaders, ...bridgeHeaders]).flatMap(({ name, declaration }) => {
    if (declaration.kind !== "function") return [];
    const { parameters, result } = declaration;
    const { given } = TYPES[formOf(result)];
    const args = Object.entries(parameters).map(([label, type]) => `${label}: ${typeOf(type)}`);
    return [
      [name, `    ${name}: { args: [${args.join(", ")}]; result: ${typeOf(result)}; given: ${given} };\n`] as const,
    ];
  });
  return `import type { Address, CInput, VariableArguments } from "./types.ts";
/** For each function of the built-in libraries: its arguments, its result, and what a hook may give as that. */
export interface BuiltInFunctions {
${[...new Map(members).values()].join("")}}
`;
}
