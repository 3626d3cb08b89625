/** Pieces of the generated pages. */

export const code = (name: string): string => `\`${name}\``;

export const wrap = (text: string): string => `${text} `.replace(/(.{1,119}|\S+) /g, "$1\n").trimEnd();

export function table(headings: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(headings), line(headings.map(() => "---")), ...rows.map(line)].join("\n");
}

/** A page as `table` writes it, without the padding that the formatter adds to line up columns. */
export const unpadded = (page: string): string =>
  page.replace(/^\|.*/gm, (row) => row.replace(/ +\|/g, " |").replace(/-{4,}/g, "---"));
