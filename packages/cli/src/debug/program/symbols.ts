/** What a loaded module's file says of its addresses. */
import type { Address } from "@pase/emulator";
import type { Image, Module } from "@pase/kernel";
import { type CodeFunction, DebugInfo, ifIntact, type LineRow, MappingClass, SymbolType } from "@pase/xcoff";
import { Listing } from "../../inspect/listing.ts";

const NOT_VARIABLES: readonly number[] = [MappingClass.TC, MappingClass.TE, MappingClass.TC0, MappingClass.DS];

/** Each part is read when it is first wanted. */
class Symbols {
  readonly #module: Module;
  #listing: Listing | undefined;
  #info: DebugInfo | undefined;

  constructor(module: Module) {
    this.#module = module;
  }

  get listing(): Listing {
    this.#listing ??= new Listing(this.#module.source.file, this.#module.functions);
    return this.#listing;
  }

  get info(): DebugInfo {
    this.#info ??= new DebugInfo(this.#module.source.file);
    return this.#info;
  }

  /** A variable that only the symbol table, or the list of exports, describes. */
  variable(name: string): { address: Address; size: number | undefined } | undefined {
    const module = this.#module;
    const symbol = ifIntact(() => module.source.file.symbols).find(
      (each) => each.name === name && each.sectionNumber > 0 && !NOT_VARIABLES.includes(each.csect?.mappingClass ?? -1),
    );
    const exported = module.export(name);
    const isData = exported && !exported.imported && !NOT_VARIABLES.includes(exported.mappingClass);
    const address = placeOf(module, symbol?.value ?? (isData ? exported.value : Number.NaN));
    const size = symbol?.csect?.symbolType === SymbolType.label ? undefined : symbol?.csect?.length;
    return address === undefined || module.functionAt(address) ? undefined : { address, size };
  }
}

const known = new WeakMap<Module, Symbols>();

export function symbolsOf(module: Module): Symbols {
  const symbols = known.get(module) ?? new Symbols(module);
  known.set(module, symbols);
  return symbols;
}

/** Where a link address has gone, in the module's text or its data. */
export function placeOf(module: Module, linkAddress: number): Address | undefined {
  const [data, text] = [module.dataAddress(linkAddress), module.textAddress(linkAddress)];
  if (module.holdsData(data, 1)) return data;
  return module.holdsCode(text) ? text : undefined;
}

/** An instruction, with what is known of it. Library code that the emulator supplies has no module. */
export interface Site {
  readonly module?: Module;
  readonly linkAddress: number;
  readonly code?: CodeFunction;
  readonly row?: LineRow;
}

export function siteOf(image: Image, address: Address): Site {
  const module = image.modules.holding(address);
  if (module === undefined) return { linkAddress: 0 };
  const linkAddress = module.linkAddressOf(address);
  const row = symbolsOf(module).listing.lines.at(linkAddress);
  return { module, linkAddress, code: module.functionAt(address), row };
}

/** Where to stop in a function, so that its arguments can be seen. */
export const bodyOf = (module: Module, code: CodeFunction): Address =>
  module.textAddress(symbolsOf(module).listing.lines.afterPrologue(code));

/** Its assembler routines have no package in their names. */
export const isGoRuntime = (code: CodeFunction | undefined): boolean =>
  code?.go !== undefined && /^(runtime|internal\/runtime\/\w+)\.|^[^.]*$/.test(code.name);
