/**
 * `build_ILEarglist(list, &first, signature)` finds a function's arguments side by side in memory, where IBM's compilers
 * keep them. clang gives each a place of its own. So a function that calls it is rewritten, as unoptimised LLVM
 * assembly, to keep its parameters in one area that is laid out as AIX's calling convention has it.
 */
import type { Width } from "@pase/xcoff";

export const ARGUMENT_READER = "build_ILEarglist";

const AREA = "%pase.arguments";
const READER_CALLS = new RegExp(`@${ARGUMENT_READER}\\(.*`, "g");
const MEMMOVE = "@llvm.memmove.p0.p0.i32";
const SIZES: Readonly<Record<string, number>> = { i8: 1, i16: 2, i32: 4, float: 4 };

interface Parameter {
  readonly name: string;
  readonly type: string;
  /** A structure, which arrives as the address of a copy. */
  readonly isAggregate: boolean;
}

/** Undefined if one of them has no plain variable of its own, as with the promoted parameters of an old-style definition. */
function parametersOf(heading: string, body: string): Parameter[] | undefined {
  const list = heading.slice(heading.indexOf("(", heading.indexOf("@")));
  const parameters: Parameter[] = [];
  for (const [, attributes, name] of list.matchAll(/(.*?) (%[\w.$]+)[,)]/g)) {
    if (attributes.includes("sret(")) continue;
    const aggregate = /byval\((.*?)\)/.exec(attributes)?.[1];
    const type = aggregate ?? body.split(`\n  ${name}.addr = alloca `)[1]?.split(", align", 1)[0];
    if (type === undefined) return undefined;
    parameters.push({ name, type, isAggregate: aggregate !== undefined });
  }
  return parameters;
}

/** Whole slots, with the value as member 1. An integer lies at the end of its slot, and anything else at the start. */
function slotsFor({ type, isAggregate }: Parameter, width: Width): string {
  if (isAggregate) return `{ [0 x i${width}], ${type} }`;
  const padding = type in SIZES ? width / 8 - SIZES[type] : 0;
  return type === "float" ? `<{ {}, float, [${padding} x i8] }>` : `<{ [${padding} x i8], ${type} }>`;
}

function rewrite(heading: string, body: string, width: Width): string {
  const parameters = parametersOf(heading, body) ?? [];
  const area = `<{ ${parameters.map((parameter) => slotsFor(parameter, width)).join(", ")} }>`;
  const entry = [`${AREA} = alloca ${area}, align 16`];
  for (const [index, { name, type, isAggregate }] of parameters.entries()) {
    const place = `getelementptr ${area}, ptr ${AREA}, i32 0, i32 ${index}, i32 1`;
    if (isAggregate) {
      const slots = `${AREA}.${index}`;
      const size = `ptrtoint (ptr getelementptr (${type}, ptr null, i32 1) to i32)`;
      entry.push(`${slots} = ${place}`, `call void ${MEMMOVE}(ptr ${slots}, ptr ${name}, i32 ${size}, i1 false)`);
      // The function keeps its own copy, which clang makes anew if the structure needs more alignment than a slot has.
      const copies = [...body.matchAll(/@llvm\.memcpy.* (%[\w.$]+), ptr align \d+ (%\d+),/g)];
      const own = copies.find(([, , source]) => source === name)?.[1] ?? name;
      body = body.replace(READER_CALLS, (call) => call.replace(` ${own},`, ` ${slots},`));
    } else {
      body = body.replace(`\n  ${name}.addr = alloca`, (line) => line.replace(".addr =", ".unused ="));
      entry.push(`${name}.addr = ${place}`);
    }
  }
  return `${heading}\nentry:\n  ${entry.join("\n  ")}${body}`;
}

/** `assembly` must have kept the names of its values. */
export function withArgumentAreas(assembly: string, width: Width): string {
  const rewritten = assembly.replace(/^(define .*)\nentry:([\s\S]*?\n\})$/gm, (whole, heading: string, body: string) =>
    body.includes(`@${ARGUMENT_READER}(`) ? rewrite(heading, body, width) : whole,
  );
  return assembly.includes(MEMMOVE) ? rewritten : `${rewritten}\ndeclare void ${MEMMOVE}(ptr, ptr, i32, i1)\n`;
}
