import { encodeText } from "@pase/ccsid";
import type { Slot } from "../../calls/declarations.ts";
import { MOST_DIGITS, packed, scaleDecimal } from "../../data/decimal.ts";
import { DescribedType } from "../../data/descriptors.ts";
import { char } from "../../data/text.ts";
import { type DataType, float4, float8, int2, int4, int8, uint2, uint4, uint8 } from "../../data/types.ts";
import type { Job } from "../../jobs/job.ts";
import { escapeMessage } from "../../messages/escape.ts";
import { forwardingMessages } from "../../messages/sending.ts";
import type { SpacePointer } from "../../storage/pointers.ts";
import { command } from "../command.ts";
import { choice, constant, elements, integer, Keyword, listOf, qualified } from "../keywords.ts";
import { Diagnostic, type Item } from "../syntax.ts";

/** A character constant is padded with blanks to at least this. */
const SHORTEST_CONSTANT = 32;
const MOST_ARGUMENTS = 255;

/** A constant, with the type that it is passed as if it is a number, and otherwise the length that was asked for. */
type Constant = { type: DataType; value: unknown } | { item: Item; length?: number };

const TYPED = elements(
  constant,
  elements(
    choice("*CHAR", "*DEC", "*INT", "*UINT", "*FLT", "*LGL"),
    integer(1, 32_767).default(undefined),
    integer(0, MOST_DIGITS).default(0),
  ).default("*DFT"),
);

const INTEGERS: Record<string, DataType> = {
  "*INT2": int2,
  "*INT4": int4,
  "*INT8": int8,
  "*UINT2": uint2,
  "*UINT4": uint4,
  "*UINT8": uint8,
};

function defaultForm({ kind, text }: Item): "*CHAR" | "*DEC" | "*FLT" {
  const [, exponent] = (kind === "word" && /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(E[+-]?\d{1,3})?$/.exec(text)) || [
    undefined,
    null,
  ];
  return exponent === null ? "*CHAR" : exponent === undefined ? "*DEC" : "*FLT";
}

function readNumber(text: string, form: string, length: number | undefined, scale: number): Constant | undefined {
  if (form === "*FLT") return { type: length === 4 ? float4 : float8, value: Number(text) };
  if (form !== "*DEC") {
    const type = INTEGERS[form + (length ?? 4)];
    return type && /^[+-]?\d+$/.test(text) ? { type, value: type.size === 8 ? BigInt(text) : Number(text) } : undefined;
  }
  const [digits, decimals] = length === undefined ? [15, 5] : [length, scale];
  const fits =
    digits <= MOST_DIGITS &&
    decimals <= digits &&
    String(scaleDecimal(text, decimals)).replace("-", "").length <= digits;
  return fits ? { type: packed(digits, decimals), value: text } : undefined;
}

const argument = new Keyword<Constant>("a constant, or (constant (type length decimals))", (items, keyword) => {
  const [item, attributes] = TYPED.read(items, keyword);
  const [form, length, scale] = attributes === "*DFT" ? [defaultForm(item), undefined, 0] : attributes;
  if (form === "*CHAR" || form === "*LGL") return { item, length: form === "*LGL" ? 1 : length };
  if (defaultForm(item) === "*CHAR") throw new Diagnostic("CPD0076", item.text, keyword);
  const number = readNumber(item.text.replace(",", "."), form, length, scale);
  if (!number) throw new Diagnostic("CPD0084", item.text, keyword, `a number that fits its type, ${form}`);
  return number;
});

/**
 * A program that takes C strings gets them ended by a zero byte. One that declares more than was passed would read
 * whatever follows on a real system; here it finds blanks.
 */
function store(job: Job, given: Constant, slot: Slot | undefined): SpacePointer {
  const declared = slot?.type.size ?? 0;
  if ("type" in given) {
    const at = job.system.allocate(Math.max(given.type.size, declared));
    given.type.write(at, given.value, job.encoding);
    return at;
  }
  const { item, length } = given;
  const bytes = (item.kind === "hex" ? item.bytes : encodeText(item.text, job.defaultCcsid)).subarray(0, length);
  const size = Math.max(bytes.length + 1, length ?? SHORTEST_CONSTANT, declared);
  const at = job.system.allocate(size);
  if (slot?.type.describe?.(size).dataType !== DescribedType.charZ) char(size).write(at, "", job.encoding);
  at.write(bytes);
  return at;
}

export const CALL = command(
  "Call a program",
  2,
  { PGM: qualified(), PARM: listOf(argument, MOST_ARGUMENTS).default([]) },
  function* ({ PGM, PARM }, call) {
    const { job } = call;
    if (!job.find(PGM, "*PGM")) {
      call.send("*DIAG", { id: "CPD0170", data: [PGM.name, PGM.library] });
      throw escapeMessage("CPF0001", "CALL");
    }
    const program = job.resolve(PGM, "*PGM");
    const { slots } = program.content;
    const places = PARM.map((given, index) => store(job, given, slots[index] ?? slots.find(({ repeats }) => repeats)));
    yield* forwardingMessages(call, call.invokeWith(program.pointer, { places }));
  },
);
