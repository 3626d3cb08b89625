import { hex } from "./address-book.ts";
import type { Structure } from "./structure.ts";

export const PARTS = ["headers", "sections", "imports", "exports", "toc", "functions"] as const;
export type Part = (typeof PARTS)[number];

/** A name may be any length, and must not widen every other row. */
const MAX_COLUMN_WIDTH = 40;

export function table(rows: readonly (readonly string[])[], indent = "  "): string[] {
  const widths = rows[0]?.map((_, column) =>
    Math.min(
      MAX_COLUMN_WIDTH,
      rows.reduce((most, row) => Math.max(most, row[column].length), 0),
    ),
  );
  return rows.map(
    (row) =>
      indent +
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join("  ")
        .trimEnd(),
  );
}

const LISTINGS: Record<Part, (structure: Structure) => string[]> = {
  headers: ({ flags, entry, tocAnchor, maxData, maxStack, libraryPath }) => {
    const facts = {
      flags: flags.map((flag) => flag.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`)).join(", "),
      "entry point": entry && `${entry.name} (descriptor at ${hex(entry.descriptor)})`,
      "TOC anchor": tocAnchor && hex(tocAnchor),
      "data limit": maxData && hex(maxData),
      "stack limit": maxStack && hex(maxStack),
      "library path": libraryPath.join(":"),
    };
    return table(Object.entries(facts).flatMap(([name, value]) => (value ? [[name, value]] : [])));
  },
  sections: ({ sections }) =>
    table([
      ["name", "type", "address", "bytes", "in the file at"],
      ...sections.map(({ name, type, address, size, offset }) => [
        name,
        type,
        hex(address),
        String(size),
        offset ? hex(offset) : "",
      ]),
    ]),
  imports: ({ imports }) => {
    const groups = new Map<string | undefined, string[][]>(imports.map(({ library }) => [library, []]));
    for (const { name, kind, library } of imports) groups.get(library)?.push([kind, name]);
    return [...groups].flatMap(([library, rows]) =>
      library === undefined ? table(rows) : [`  from ${library}`, ...table(rows, "    ")],
    );
  },
  exports: ({ exports }) =>
    table(exports.map(({ name, kind, address }) => [address === undefined ? "" : hex(address), kind, name])),
  toc: ({ toc }) => table(toc.map(({ offset, target }) => [`${offset}(r2)`, target])),
  functions: ({ functions }) =>
    table(functions.map(({ name, address, size }) => [hex(address), `${size} bytes`, name])),
};

const TITLES: Record<Part, string> = {
  headers: "Headers",
  sections: "Sections",
  imports: "Imports",
  exports: "Exports",
  toc: "TOC",
  functions: "Functions",
};
/** Unless they are asked for, longer lists than this are left out. */
const BRIEF_LIMITS: Partial<Record<Part, number>> = { toc: 40, functions: 40 };

/** @param asked the parts to show in full; with none, all are shown, the long ones in brief */
export function describeStructure(name: string, structure: Structure, asked: readonly Part[]): string[] {
  const parts = (asked.length > 0 ? asked : PARTS).flatMap((part) => {
    const count = part === "headers" ? undefined : structure[part].length;
    const title = count === undefined ? TITLES[part] : `${TITLES[part]} (${count})`;
    if (asked.length === 0 && count === 0) return [];
    const isLong = asked.length === 0 && (count ?? 0) > (BRIEF_LIMITS[part] ?? Number.POSITIVE_INFINITY);
    return ["", title, ...(isLong ? [`  --${part} lists them`] : LISTINGS[part](structure))];
  });
  return [`${name}: ${structure.bits}-bit XCOFF ${structure.kind}`, ...parts];
}
