import { FileFlag, MappingClass, type SectionToWrite, SectionType, writeModule } from "@pase/xcoff";
import { ToolchainError } from "../toolchain-error.ts";
import { chooseExports, preemptibleExports } from "./exports.ts";
import { routeCalls } from "./glink.ts";
import { makeInitializerTable } from "./initializers.ts";
import { ANY_MODULE, Inputs } from "./inputs.ts";
import { layOut, type OutputSection } from "./layout.ts";
import { type Interface, LoaderTables } from "./loader-tables.ts";
import { addressOf, type Csect, type Definition, isEntryPoint, type LinkSymbol, sourceName } from "./model.ts";
import type { LinkInput, LinkOptions } from "./options.ts";
import { outputSymbols } from "./output-symbols.ts";
import { describeUndefined, explainUndefined, type Reached, reach } from "./reachability.ts";
import { fillSection } from "./relocate.ts";
import { makeStartUp, START } from "./start-up.ts";
import { SymbolTable } from "./symbol-table.ts";
import { Synthesizer } from "./synthesizer.ts";
import { arrangeToc, mergeTocEntries, reachFarEntries } from "./toc.ts";

export interface LinkJob {
  readonly inputs: readonly LinkInput[];
  readonly options: LinkOptions;
  /** Further libraries for names that the inputs leave undefined. It is a function because making them is slow. */
  readonly lastResort?: (names: readonly string[]) => readonly LinkInput[];
  readonly warn?: (message: string) => void;
}

/** "1L": one copy for each process. "RE": reusable. */
const ModuleType = { program: 0x314c, shared: 0x5245 };
const MAX_REPORTED = 20;

/** Links objects and libraries into a program or a shared object. Throws `ToolchainError`. */
export function link(job: LinkJob): Uint8Array {
  return new Linker(job).link();
}

class Linker {
  readonly #job: LinkJob;
  readonly #options: LinkOptions;
  readonly #symbols: SymbolTable;
  readonly #make: Synthesizer;
  readonly #inputs: Inputs;

  constructor(job: LinkJob) {
    this.#job = job;
    this.#options = job.options;
    this.#symbols = new SymbolTable(job.options.wrapped);
    this.#make = new Synthesizer(job.options.width);
    this.#inputs = new Inputs(job.options.width, this.#symbols, this.#make.tocAnchor);
  }

  link(): Uint8Array {
    const options = this.#options;
    for (const input of this.#job.inputs) this.#inputs.add(input);
    const entry = this.#entryPoint();
    const kept = options.keep.map((name) => this.#symbols.reference(name));
    this.#resolve();
    const initializerTable = makeInitializerTable(this.#make, this.#symbols, options);
    this.#inputs.resolve();

    const { knownToLibraries, expectedByLibraries } = this.#inputs;
    const exports = chooseExports(
      this.#symbols,
      options,
      options.runtimeLinking ? knownToLibraries : expectedByLibraries,
    );
    const preemptible = preemptibleExports(exports, options);
    routeCalls(this.#allCsects(), this.#make, this.#symbols, preemptible);
    const roots = [entry, initializerTable, this.#make.tocAnchor, ...exports, ...kept].filter(
      (root) => root !== undefined,
    );
    const reached = reach(roots, options.collectGarbage ? [] : this.#inputs.csects);
    this.#check(reached, entry);

    const { imports } = reached;
    const sections = this.#arrange(reached);
    return this.#write(sections, {
      entry,
      initializerTable,
      imports,
      exports,
      preemptible,
      libraries: this.#inputs.namedLibraries,
    });
  }

  #entryPoint(): LinkSymbol | undefined {
    const { entry, shared } = this.#options;
    if (entry !== undefined && entry !== START)
      return this.#symbols.reference(entry, { mappingClass: MappingClass.DS });
    if (shared) return undefined;
    const own = this.#symbols.find(START);
    return own?.definition ? own : makeStartUp(this.#make, this.#symbols);
  }

  #resolve(): void {
    const { exports = [], initializers, allowUndefined } = this.#options;
    const named = [...exports, ...initializers.flatMap(({ init, fini }) => [init, fini])];
    for (const name of named) if (name) this.#symbols.reference(name);
    this.#inputs.resolve();

    const missing = this.#unresolved().map(({ name }) => sourceName(name));
    for (const input of (missing.length > 0 && this.#job.lastResort?.(missing)) || []) this.#inputs.add(input);
    this.#inputs.resolve();

    for (const name of exports) {
      const { definition, import: imported } = this.#symbols.reference(name);
      if (!definition && !imported) this.#job.warn?.(`${name} is listed for export, but nothing defines it`);
    }
    if (!allowUndefined) return;
    for (const { name, required } of this.#unresolved()) {
      this.#symbols.reference(sourceName(name), { weak: !required }).import = {
        library: { path: "", file: ANY_MODULE, member: "" },
      };
    }
  }

  #unresolved(): LinkSymbol[] {
    const isResolved = (symbol: LinkSymbol | undefined): boolean => Boolean(symbol?.definition ?? symbol?.import);
    return this.#symbols
      .all()
      .filter(
        (symbol) =>
          !isResolved(symbol) &&
          !(isEntryPoint(symbol.name) && isResolved(this.#symbols.find(sourceName(symbol.name)))),
      );
  }

  #check({ undefinedUses }: Reached, entry: LinkSymbol | undefined): void {
    const problems = [
      ...Array.from(this.#symbols.duplicates, ([name, origins]) =>
        [`duplicate symbol ${name}`, ...origins.map((origin) => `  defined in ${origin}`)].join("\n"),
      ),
      ...Array.from(undefinedUses, ([name, places]) => describeUndefined(name, places)),
    ];
    if (problems.length > MAX_REPORTED)
      problems.splice(MAX_REPORTED, Infinity, `and ${problems.length - MAX_REPORTED} more`);
    if (undefinedUses.size > 0) {
      problems.push(...this.#inputs.unusable, ...explainUndefined([...undefinedUses.keys()]));
      if (this.#options.shared)
        problems.push("link with -Wl,-G to let the program that loads this library define them");
    }
    if (entry && (entry.import || (entry.definition && entry.definition.csect.section !== "data"))) {
      problems.push(`the entry point ${entry.name} is not a function of this module`);
    }
    if (problems.length > 0) throw new ToolchainError(problems);
  }

  #allCsects(): Csect[] {
    return [...this.#make.csects, ...this.#inputs.csects];
  }

  #arrange(reached: Reached): OutputSection[] {
    const csects = mergeTocEntries(this.#allCsects().filter((csect) => reached.csects.has(csect)));
    const toc = arrangeToc(csects, (this.#make.tocAnchor.definition as Definition).csect);
    const detours = reachFarEntries(csects, toc, this.#make);
    const { strip } = this.#options;
    return layOut([...csects, ...detours], toc.csects, strip ? [] : this.#inputs.debugParts, this.#options);
  }

  #write(sections: readonly OutputSection[], moduleInterface: Interface): Uint8Array {
    const { width, shared, strip, maxData, maxStack } = this.#options;
    const { entry, imports } = moduleInterface;
    const loader = new LoaderTables(moduleInterface, sections, this.#options);
    const tocAddress = addressOf(this.#make.tocAnchor);
    const context = { width, tocAddress, loader, kept: new Set(sections.flatMap(({ csects }) => csects)) };
    const filled = sections.map((section): SectionToWrite => ({ ...section, contents: fillSection(section, context) }));
    const contents = loader.write();
    const [text, data, bss] = sections;
    const threadSections = sections.filter(({ kind }) => kind === "tdata" || kind === "tbss");
    return writeModule({
      width,
      flags:
        FileFlag.executable |
        FileFlag.dynamic |
        FileFlag.noRelocations |
        FileFlag.noLineNumbers |
        (shared ? FileFlag.shared : 0),
      auxiliary: {
        entry: entry ? addressOf(entry) : -1,
        entrySection: entry ? data.number : 0,
        toc: tocAddress,
        textAlignment: text.alignment,
        dataAlignment: Math.max(data.alignment, bss.alignment),
        // The low bits of the flags hold the alignment of thread-local data.
        flags: Math.min(Math.max(0, ...threadSections.map(({ alignment }) => alignment)), 15),
        moduleType: shared ? ModuleType.shared : ModuleType.program,
        maxData,
        maxStack,
      },
      sections: [
        ...filled,
        { name: ".loader", type: SectionType.loader, subtype: 0, address: 0, size: contents.length, contents },
      ],
      symbols: strip ? [] : outputSymbols(sections, imports, this.#symbols),
    });
  }
}
