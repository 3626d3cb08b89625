/** `__rtinit`, the table through which the loader finds a module's constructors and destructors. */
import { MappingClass } from "@pase/xcoff";
import { viewOf } from "./fields.ts";
import { CONSTRUCTOR_NAME, type LinkSymbol, privateSymbol } from "./model.ts";
import type { LinkOptions } from "./options.ts";
import type { SymbolTable } from "./symbol-table.ts";
import type { Synthesizer } from "./synthesizer.ts";

/** The priority of those that state none. An option's priority counts from here. */
const DEFAULT_PRIORITY = 0x8000_0000;

/** The header and each entry start with a pointer, which 32-bit numbers follow. */
const SIZES = { 32: { header: 16, entry: 12 }, 64: { header: 24, entry: 16 } };

interface Routine {
  readonly symbol: LinkSymbol;
  readonly priority: number;
}

/** Returns undefined if the module needs no table. */
export function makeInitializerTable(
  make: Synthesizer,
  symbols: SymbolTable,
  options: LinkOptions,
): LinkSymbol | undefined {
  const constructors = routinesOf("init", symbols, options);
  const destructors = routinesOf("fini", symbols, options).reverse();
  const runtimeLinker =
    options.runtimeLinking && !options.shared
      ? symbols.reference("__rtld", { mappingClass: MappingClass.DS })
      : undefined;
  if (constructors.length + destructors.length === 0 && !runtimeLinker) return undefined;

  const { header, entry } = SIZES[make.width];
  const routines = [...constructors, undefined, ...destructors, undefined];
  const names = routines.map((symbol) => new TextEncoder().encode(symbol ? `${symbol.name}\0` : ""));
  let nameAt = header + routines.length * entry;
  const contents = new Uint8Array(names.reduce((size, name) => size + name.length, nameAt));
  const view = viewOf(contents);
  const initOffset = constructors.length > 0 ? header : 0;
  const finiOffset = destructors.length > 0 ? header + (constructors.length + 1) * entry : 0;
  for (const [index, value] of [initOffset, finiOffset, entry].entries())
    view.setUint32(make.pointerSize + 4 * index, value);

  const pointers: [number, LinkSymbol][] = runtimeLinker ? [[0, runtimeLinker]] : [];
  routines.forEach((symbol, index) => {
    if (symbol === undefined) return;
    const at = header + index * entry;
    pointers.push([at, symbol]);
    view.setUint32(at + make.pointerSize, nameAt);
    contents.set(names[index], nameAt);
    nameAt += names[index].length;
  });
  return privateSymbol(make.data("__rtinit", MappingClass.RW, contents, pointers));
}

/** In order of priority, and then of linking. */
function routinesOf(kind: "init" | "fini", symbols: SymbolTable, options: LinkOptions): LinkSymbol[] {
  const compiled = symbols.all().flatMap((symbol): Routine[] => {
    const [, prefix, priority] = (symbol.definition && CONSTRUCTOR_NAME.exec(symbol.name)) || [];
    return prefix === (kind === "init" ? "init" : "term") ? [{ symbol, priority: Number.parseInt(priority, 16) }] : [];
  });
  const named = options.initializers.flatMap(({ [kind]: name, priority }): Routine[] =>
    name ? [{ symbol: symbols.reference(name), priority: DEFAULT_PRIORITY + priority }] : [],
  );
  return [...compiled, ...named].sort((a, b) => a.priority - b.priority).map(({ symbol }) => symbol);
}
