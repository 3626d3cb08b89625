/** The text of docs/cee-reference.md, from the declarations. */
import { handlerParameters, type MessageTable, type ParameterList, type Procedure } from "@pase/runtime";
import type { CeeProcedure } from "../../runtime/src/cee/declaration.ts";
import { mathApis } from "../../runtime/src/cee/math/apis.ts";
import { CEE_MESSAGES } from "../../runtime/src/cee/messages.ts";
import { CEE_FAMILIES } from "../../runtime/src/cee/objects.ts";
import { COBOL_MESSAGES } from "../../runtime/src/cobol/messages.ts";
import { COBOL_PROCEDURES, COBOL_PROGRAMS } from "../../runtime/src/cobol/objects.ts";
import { QLY_MESSAGES, QLY_PROGRAMS } from "../../runtime/src/qly/objects.ts";
import { BUILD_RECORDS, RECORD_HEADER } from "../../runtime/src/qly/records.ts";
import { code, table, wrap } from "../markdown.ts";

export const REFERENCE_PAGE = new URL("../../docs/cee-reference.md", import.meta.url);

const plain = (text: string): string => text.replaceAll("*", "\\*");

const DIRECTIONS = { input: "", output: "out ", inout: "in-out ", result: "result " };

function parametersText(parameters: ParameterList): string {
  const texts = Object.entries(parameters).map(([name, { mode, type, optional }]) => {
    const text = `${code(name)} ${DIRECTIONS[mode]}${type.name}`;
    return optional ? `[${text}]` : text;
  });
  return texts.join(", ");
}

/** Gathers the values that share a key, in the order of first appearance. */
function grouped(pairs: readonly (readonly [key: string, value: string])[]): [string, string[]][] {
  const groups = new Map<string, string[]>();
  for (const [key, value] of pairs) groups.set(key, [...(groups.get(key) ?? []), value]);
  return [...groups];
}

function apiText([name, { summary = "", parameters, conditions = [], absent = {}, ileOnly }]: [string, CeeProcedure]) {
  const reasons = grouped(Object.entries(absent).map(([id, reason]) => [reason, id]));
  const points = [
    `Parameters: ${parametersText(parameters)}`,
    ...(conditions.length > 0 ? [`Conditions: ${conditions.join(", ")}`] : []),
    ...reasons.map(([reason, ids]) => `Never ${ids.join(", ")}: ${reason}.`),
  ];
  const description = wrap(`${plain(summary)}.${ileOnly ? " For ILE code only." : ""}`);
  return `### ${name}\n\n${description}\n\n${points.map((point) => `- ${point}`).join("\n")}`;
}

const byName = <Value>(record: Record<string, Value>): [string, Value][] =>
  Object.entries(record).sort(([a], [b]) => (a < b ? -1 : 1));

const apisText = (apis: Record<string, Procedure>): string[] => byName(apis).map(apiText);

function mathTable(): string {
  const functions = grouped(byName(mathApis()).map(([name, { summary = "" }]) => [summary, code(name)]));
  const rows = functions.map(([summary, names]) => [summary, names.join(" ")]);
  return table(
    ["Result", "Names"],
    rows.sort(([a], [b]) => (a.toLowerCase() < b.toLowerCase() ? -1 : 1)),
  );
}

function recordsTable(): string {
  const rows = Object.entries(BUILD_RECORDS).map(([kind, { type, length, layout }]) => {
    const offsets: Record<string, number> = layout.offsets;
    const fields = Object.entries(layout.fields)
      .filter(([name]) => name !== "reserved")
      .map(([name, field]) => `${RECORD_HEADER.size + offsets[name]} ${code(name)} ${field.name}`);
    return [code(kind), type, String(length), fields.join(", ")];
  });
  return table(["Kind", "Type", "Length", "Fields, by offset"], rows);
}

const messagesText = (file: string, messages: MessageTable): string[] => [
  `### ${file}`,
  table(
    ["Id", "Severity", "Text"],
    Object.entries(messages).map(([id, [severity, text]]) => [id, String(severity), plain(text)]),
  ),
];

export function referencePage(): string {
  const parts = [
    "# CEE, QLY and COBOL reference",
    "<!-- Generated from the declarations by `npx tsx scripts/cee/generate-reference.ts`. -->",
    wrap(
      "[The CEE, QLY and COBOL APIs](cee.md) says how to call these, and what the project chose where the manuals are open. " +
        "Every parameter goes by reference, and one in brackets may be omitted. The number in a type counts bytes. " +
        '"Never" marks a condition that the manual lists and that cannot arise here.',
    ),
    wrap("The CEE APIs are exports of `QSYS/QLEAWI`. Numbers and math functions are in `QSYS/QLEMF` too."),
    ...Object.entries(CEE_FAMILIES).flatMap(([family, apis]) => [`## ${family}`, ...apisText(apis)]),
    "## Math functions",
    wrap(
      "Each takes `x`, perhaps `y`, then `result` and the optional `fc`. The letter after `CEES` or `CEE4S` is the type of `x`: " +
        "I int4, J int8, S float4, D float8, T COMPLEX8 or E COMPLEX16. The last letter of a power is the type of `y`. " +
        "The absolute value and the imaginary part of a complex number are real. Their conditions are CEE2002 to CEE2118.",
    ),
    mathTable(),
    "## Build information",
    "These are programs in QSYS.",
    ...apisText(QLY_PROGRAMS),
    "### Records",
    "Each begins with its length (int4), its type (2 characters) and 2 reserved bytes.",
    recordsTable(),
    "## COBOL",
    "The QLR names are programs in QSYS. The Qln names are exports of `QSYS/QLNRMAIN`, also found as `QLNRMMAIN`.",
    ...apisText({ ...COBOL_PROGRAMS, ...COBOL_PROCEDURES }),
    "## Handlers and exits",
    table(
      ["Registered with", "Is called with"],
      Object.entries(handlerParameters).map(([api, parameters]) => [api, parametersText(parameters)]),
    ),
    "## Messages",
    "The ids and the files are IBM's, and the texts are the project's own.",
    ...messagesText("QCEEMSG", CEE_MESSAGES),
    ...messagesText("QLIBMMSG", QLY_MESSAGES),
    ...messagesText("QLBLMSGE", COBOL_MESSAGES.opm),
    ...messagesText("QLNRMSG", COBOL_MESSAGES.ile),
    ...messagesText("QCPFMSG, for QlnDumpCobol", COBOL_MESSAGES.dump),
  ];
  return `${parts.join("\n\n")}\n`;
}
