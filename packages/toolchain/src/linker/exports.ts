import { Visibility } from "@pase/xcoff";
import { CONSTRUCTOR_NAME, isEntryPoint, type LinkSymbol } from "./model.ts";
import type { LinkOptions } from "./options.ts";
import type { SymbolTable } from "./symbol-table.ts";

/**
 * The symbols that other modules may import.
 * @param expected what the shared objects in the link import from the program
 */
export function chooseExports(
  symbols: SymbolTable,
  options: LinkOptions,
  expected: ReadonlySet<string>,
): Set<LinkSymbol> {
  const listed = new Set(options.exports);
  const all = options.exportAll || (options.shared && options.exports === undefined);
  const isExported = ({ name, definition, import: imported }: LinkSymbol): boolean => {
    if (isEntryPoint(name)) return false;
    if (definition === undefined) return imported !== undefined && listed.has(name);
    if (listed.has(name) || definition.visibility === Visibility.exported) return true;
    if (definition.visibility === Visibility.hidden || definition.visibility === Visibility.internal) return false;
    return expected.has(name) || (all && !CONSTRUCTOR_NAME.test(name) && !options.hides?.(name));
  };
  return new Set(symbols.all().filter(isExported));
}

/** The exports that another module's definition may replace, even for this module's own use. */
export function preemptibleExports(exports: ReadonlySet<LinkSymbol>, options: LinkOptions): Set<LinkSymbol> {
  if (!options.runtimeLinking || !options.shared) return new Set();
  return new Set(
    [...exports].filter(
      ({ definition }) =>
        definition &&
        definition.visibility !== Visibility.protected &&
        definition.csect.section !== "tdata" &&
        definition.csect.section !== "tbss",
    ),
  );
}
