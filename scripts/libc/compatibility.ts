/** The text of docs/compatibility.md, from the declarations. */
import { type Entry, isExport, LATER_LIBRARIES, type Support, SYSTEM_LIBRARIES, supportOf } from "@pase/libc";
import { qsysSections } from "../bridge/reference.ts";
import { code, table, wrap } from "../markdown.ts";

type Row = Support & { name: string; header: string | null };

const byName = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** Names that share a note share a row. */
function notesTable(rows: readonly Row[], heading: string): string {
  const names = new Map<string, string[]>();
  for (const { name, note = "" } of rows) names.set(note, [...(names.get(note) ?? []), code(name)]);
  return table(
    ["Name", heading],
    Array.from(names, ([note, list]) => [list.join(", "), note]),
  );
}

function librariesTable(libraries: typeof SYSTEM_LIBRARIES, emulated: boolean): string[][] {
  return Object.entries(libraries)
    .filter(([, library]) => library.emulated === emulated)
    .map(([name, { purpose }]) => [code(name), purpose]);
}

function headerSections(rows: readonly Row[]): string[] {
  const named = [...new Set(rows.flatMap(({ header }) => header ?? []))].sort(byName);
  return [...named, null].flatMap((header) => [
    `### ${header === null ? "For compilers and linkers" : code(`<${header}>`)}`,
    wrap(
      rows
        .filter((row) => row.header === header)
        .map(({ name, level }) => code(name) + (level === "partial" ? "\\*" : ""))
        .join(" "),
    ),
  ]);
}

export function compatibilityPage(entries: readonly Entry[]): string {
  const rows = entries
    .flatMap(({ name, header, declaration }) =>
      isExport(declaration) ? [{ name, header, ...supportOf(declaration) }] : [],
    )
    .sort((a, b) => byName(a.name, b.name));
  const unique = [...new Map(rows.map((row) => [row.name, row])).values()];
  const at = (level: Support["level"]): Row[] => unique.filter((row) => row.level === level);
  const libraries = { ...SYSTEM_LIBRARIES, ...LATER_LIBRARIES };
  const later = Object.keys(LATER_LIBRARIES).map(code).join(", ");
  const parts = [
    "# Compatibility",
    "<!-- Generated from the declarations by `npx tsx scripts/libc/generate-compatibility.ts`. -->",
    wrap(
      `The built-in libraries export ${at("supported").length + at("partial").length} functions and variables, to 32- and 64-bit programs alike. ` +
        `Of these, ${at("partial").length} are partial. None has been compared with a real IBM i. ` +
        "`pase check PROGRAM` sorts one program's imports into the groups below, without running it.",
    ),
    table(
      ["Level", "What a call does"],
      [
        ["Supported", "What the standards and the manuals say."],
        ["[Partial](#partial)", "The same, but for what its note says."],
        [
          "Missing here",
          "Any name that is not on this page. The program loads. If it makes the call, it ends with the function's name, a backtrace and status 127.",
        ],
        [
          "[Unsupported on real PASE](#unsupported-on-real-pase)",
          "What it does there: message MCH3204 and SIGILL, unless `PASE_SYSCALL_NOSIGILL` says otherwise.",
        ],
      ],
    ),
    "## Libraries",
    wrap(
      `These are the libraries that PASE's manual lists, and some that newer AIX programs use (${later}). They share one name space, so a function is found whichever of them a program names.`,
    ),
    table(["Built in", "Purpose"], librariesTable(libraries, true)),
    "A program that needs one of the next loads too, but the library's own functions are missing.",
    table(["Missing", "Purpose"], librariesTable(libraries, false)),
    "## Partial",
    notesTable(at("partial"), "What differs"),
    "## Unsupported on real PASE",
    wrap(
      `IBM publishes no list, so real PASE lacks more than these, which its manual names: ${at("unsupported")
        .map(({ name }) => code(name))
        .join(", ")}.`,
    ),
    "## Notes and choices",
    notesTable(
      at("supported").filter(({ note }) => note),
      "Note",
    ),
    "## By header",
    "A star marks what is partial.",
    ...headerSections(rows.filter(({ level }) => level !== "unsupported")),
    ...qsysSections(),
  ];
  return `${parts.join("\n\n")}\n`;
}
