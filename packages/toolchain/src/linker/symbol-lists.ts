/** AIX's import and export files: a symbol to a line, under `#!` lines that name libraries. */
import type { ImportFile, Width } from "@pase/xcoff";

export interface ListedSymbol {
  readonly name: string;
  /** Undefined before the first `#!` line and under a bare one, which defers its symbols. */
  readonly library: ImportFile | undefined;
  readonly address?: number;
}

const LIBRARY_LINE = /^#!\s*(?:(.*)\/)?([^/(]*)(?:\((.*)\))?$/;
/** `# 32` and `# 64` confine what follows to one width; `# 32_64`, `# no32` and `# no64` are the other forms. */
const WIDTH_LINE = /^#\s*(32|64|32_64|no32|no64)$/;
const WIDTHS: Record<string, readonly Width[]> = {
  32: [32],
  64: [64],
  "32_64": [32, 64],
  no32: [32, 64],
  no64: [32, 64],
};
const NUMBER = /^(0x[\da-f]{1,8}|\d{1,10})$/i;

export function isImportFile(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, 2)) === "#!";
}

export function parseSymbolList(bytes: Uint8Array, width: Width): ListedSymbol[] {
  const symbols: ListedSymbol[] = [];
  let library: ImportFile | undefined;
  let applies = true;
  for (const rawLine of new TextDecoder().decode(bytes).split("\n")) {
    const line = rawLine.trim();
    if (line.startsWith("#")) {
      const [isLibrary, path = "", file, member = ""] = LIBRARY_LINE.exec(line) ?? [];
      if (isLibrary && applies) library = file === "" ? undefined : { path, file, member };
      const widths = WIDTH_LINE.exec(line)?.[1];
      if (widths) applies = WIDTHS[widths].includes(width);
    } else if (applies && line !== "" && !line.startsWith("*")) {
      const [name, detail = ""] = line.split(/\s+/);
      symbols.push({ name, library, address: NUMBER.test(detail) ? Number(detail) : undefined });
    }
  }
  return symbols;
}
