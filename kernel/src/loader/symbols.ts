import { type ImportFile, importFileName, type LoaderSymbol, MappingClass } from "@pase/xcoff";
import { decodeUtf8 } from "../byte-string.ts";
import type { Image } from "../process/image.ts";
import type { Module } from "./module.ts";
import type { SymbolAddend } from "./relocation.ts";
import { LinkError } from "./search.ts";

const MAIN_PROGRAM = ".";
const ANY_MODULE = "..";
/** A program that imports this was linked with -brtl. */
const RUN_TIME_LINKER = "__rtld";
const MOST_REEXPORTS = 32;

export const isSpecialImport = ({ file }: ImportFile): boolean => file === MAIN_PROGRAM || file === ANY_MODULE;

/** What a name stands for. */
export interface Definition {
  /** A guest's address, or for a thread-local variable an offset from the thread pointer. */
  readonly value: bigint;
  /** The built-in libraries have none. */
  readonly module?: Module;
  readonly isThreadLocal?: boolean;
}

export interface Bindings {
  readonly addendOf: SymbolAddend;
  /** The modules that it has been bound to, which need not be among those that it names. */
  readonly suppliers: Set<Module>;
}

export class SymbolResolver {
  readonly #image: Image;

  constructor(image: Image) {
    this.#image = image;
  }

  /** The first export of this name among `modules`. */
  findIn(modules: readonly Module[], name: string, depth = 0): Definition | undefined {
    for (const module of modules) {
      const symbol = module.export(name);
      if (symbol === undefined || depth > MOST_REEXPORTS) continue;
      if (!symbol.imported)
        return { value: module.valueOfSymbol(symbol), module, isThreadLocal: module.isThreadLocal(symbol) };
      const found = this.#findImport(module, symbol, [], depth + 1);
      if (found) return found;
    }
    return undefined;
  }

  findBuiltin(name: string): Definition | undefined {
    const address = this.#image.builtins.find(name);
    return address === undefined ? undefined : { value: this.#image.memory.valueOf(address) };
  }

  /** Resolves all of a module's imports. `group` is the modules that are being loaded with it. */
  bind(module: Module, group: readonly Module[]): Bindings {
    const { modules, builtins } = this.#image;
    const scope = [...new Set([...modules.global, ...group])];
    const rebinds = modules.program.loader.symbols.some(({ name }) => name === RUN_TIME_LINKER);
    const suppliers = new Set<Module>();
    const use = (found: Definition | undefined): bigint | undefined => {
      if (found?.module) suppliers.add(found.module);
      return found?.value;
    };
    const imports = new Map<LoaderSymbol, bigint | undefined>();
    const lacking: LoaderSymbol[] = [];
    for (const symbol of module.loader.symbols.filter(({ imported }) => imported)) {
      // The built-in libraries call only their own functions, so what comes from them cannot be replaced either.
      const replacement =
        rebinds && module.dependencies[symbol.importFile] ? this.findIn(scope, symbol.name) : undefined;
      const value = use(replacement ?? this.#findImport(module, symbol, scope)) ?? this.#standIn(module, symbol);
      if (value === undefined && symbol.importFile !== 0) lacking.push(symbol);
      const hasDescriptor = value !== undefined && symbol.mappingClass !== MappingClass.XO;
      imports.set(symbol, hasDescriptor ? builtins.interposed(symbol.name, value) : value);
    }
    if (lacking.length > 0)
      throw new LinkError(
        describeLack(module, lacking),
        "ENOEXEC",
        lacking.map(({ name }) => name),
      );
    const addendOf: SymbolAddend = (symbol) => {
      if (symbol.imported) return imports.get(symbol);
      const replacement = rebinds && symbol.exported ? use(this.findIn(scope, symbol.name)) : undefined;
      return replacement === undefined ? module.shiftOfSymbol(symbol) : replacement - BigInt(symbol.value);
    };
    return { addendOf, suppliers };
  }

  #findImport(module: Module, symbol: LoaderSymbol, scope: readonly Module[], depth = 0): Definition | undefined {
    const { name, importFile, mappingClass, value } = symbol;
    const source = module.loader.importFiles[importFile];
    if (mappingClass === MappingClass.XO) {
      const placed = this.#image.builtins.placeMillicode(name, source?.file || "libc.a", value);
      return placed ? { value: BigInt(value) } : undefined;
    }
    const dependency = module.dependencies[importFile];
    if (dependency) return this.findIn([dependency], name, depth);
    if (importFile !== 0 && source.file === MAIN_PROGRAM)
      return this.findIn([this.#image.modules.program], name, depth);
    const anywhere = importFile === 0 || source.file === ANY_MODULE;
    return (anywhere ? this.findIn(scope, name, depth) : undefined) ?? this.findBuiltin(name);
  }

  /** What an import that was not found is bound to, if the program may start without it. */
  #standIn(module: Module, { name, importFile, weak, mappingClass }: LoaderSymbol): bigint | undefined {
    if (importFile === 0 || mappingClass === MappingClass.XO) return undefined;
    if (weak) return 0n;
    const source = module.loader.importFiles[importFile];
    const dependency = module.dependencies[importFile];
    const reexport = dependency?.export(name);
    if (dependency && reexport && dependency.dependencies[reexport.importFile] === undefined) {
      return this.#standIn(dependency, reexport);
    }
    if (dependency || isSpecialImport(source)) return undefined;
    const isVariable = mappingClass === MappingClass.RW || mappingClass === MappingClass.BS;
    return this.#image.memory.valueOf(this.#image.builtins.placeholder(name, source.file, !isVariable));
  }
}

const MOST_LISTED = 8;

function whereSought(module: Module, { importFile }: LoaderSymbol): string {
  const source = module.loader.importFiles[importFile];
  if (isSpecialImport(source)) return source.file === MAIN_PROGRAM ? "the main program" : "any loaded module";
  const found = module.dependencies[importFile]?.source;
  return importFileName(found ? { path: "", file: decodeUtf8(found.path), member: found.member } : source);
}

function describeLack(module: Module, symbols: readonly LoaderSymbol[]): string {
  const lines = symbols
    .slice(0, MOST_LISTED)
    .map((symbol) => `${symbol.name} is not in ${whereSought(module, symbol)}`);
  if (symbols.length > MOST_LISTED) lines.push(`and ${symbols.length - MOST_LISTED} more`);
  const what = symbols.length === 1 ? "a symbol that was" : "symbols that were";
  return [`${module.name} needs ${what} not found`, ...lines].join("\n  ");
}
