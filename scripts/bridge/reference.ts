/** What the generated pages say of QSYS: its programs and procedures, and its commands. */
import { PASE_OBJECTS } from "@pase/bridge";
import { type Command, type Procedure, SHIPPED } from "@pase/runtime";
import { code, table, wrap } from "../markdown.ts";

const OBJECTS = [...SHIPPED, PASE_OBJECTS]
  .flatMap((declarations) => Object.entries(declarations))
  .sort(([a], [b]) => (a < b ? -1 : 1));

/** The names that share a key, in the order in which each key first appears. */
function namesBy<Key>(pairs: readonly (readonly [name: string, key: Key])[]): Map<Key, string[]> {
  const groups = new Map<Key, string[]>();
  for (const [name, key] of pairs) groups.set(key, [...(groups.get(key) ?? []), code(name)]);
  return groups;
}

const stateOf = ({ lacking, partial }: Pick<Procedure, "lacking" | "partial">): string =>
  lacking ? `Missing here: ${lacking}.` : partial ? `Partial. ${partial}` : "Supported";

function programsTable(): string {
  const programs = OBJECTS.flatMap(([name, each]) => (each.objectType === "*PGM" ? [[name, each] as const] : []));
  const rows = Array.from(namesBy(programs), ([each, names]) => [names.join(", "), each.summary ?? "", stateOf(each)]);
  return table(["Program", "Job", "State"], rows);
}

function serviceProgramSections(): string[] {
  const all = OBJECTS.flatMap(([name, each]) => (each.objectType === "*SRVPGM" ? [[name, each] as const] : []));
  return Array.from(namesBy(all), ([{ summary, partial, exports }, names]) => {
    const states = Object.entries(exports).map(([name, each]) => [name, stateOf("body" in each ? each : {})] as const);
    const groups = namesBy(states.sort(([a], [b]) => (a < b ? -1 : 1)));
    const others = [...groups].filter(([state]) => state !== "Supported");
    return [
      `### ${names.join(", ")}`,
      wrap([summary, partial, ...(groups.get("Supported") ?? [])].filter(Boolean).join(" ")),
      ...others.map(([state, list]) => wrap(`${state} ${list.join(" ")}`)),
    ];
  }).flat();
}

export const qsysSections = (): string[] => [
  "## IBM i programs",
  wrap(
    "These are in QSYS, for [`_PGMCALL` and CL's CALL](bridge.md). One that is missing here fails with CPF9898, which " +
      "names it. Any other is not found, unless you [supply it](bridge.md#your-own-programs). The commands are on " +
      "[their own page](cl-reference.md).",
  ),
  programsTable(),
  "## IBM i service programs",
  "These are in QSYS too, for `_ILELOADX` and `_ILECALLX`.",
  ...serviceProgramSections(),
];

const escaped = (text: string): string => text.replaceAll("*", "\\*");

function defaultOf({ fallback }: Command["keywords"][string]): string {
  if (!fallback) return "required";
  const isPlain = ["string", "number"].includes(typeof fallback.value) && fallback.value !== "";
  return isPlain ? escaped(String(fallback.value)) : "optional";
}

function commandSection(name: string, { summary, keywords, positions }: Command): string[] {
  const rows = Object.entries(keywords).map(([keyword, each], index) => [
    keyword,
    index < positions ? String(index + 1) : "-",
    escaped(each.accepts),
    defaultOf(each),
  ]);
  const parameters = rows.length > 0 ? [table(["Keyword", "Position", "Value", "Default"], rows)] : [];
  return [`## ${name}`, `${escaped(summary)}.`, ...parameters];
}

export function commandsPage(): string {
  const parts = [
    "# CL commands",
    "<!-- Generated from the declarations by `npx tsx scripts/bridge/generate-reference.ts`. -->",
    "[CL](cl.md) has the syntax, and the ways to run these.",
    ...OBJECTS.flatMap(([name, each]) => (each.objectType === "*CMD" ? commandSection(name, each) : [])),
  ];
  return `${parts.join("\n\n")}\n`;
}
