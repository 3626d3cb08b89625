import type { Address } from "@pase/emulator";
import { FormatError, type ImportFile } from "@pase/xcoff";
import type { ByteString } from "../byte-string.ts";
import type { Image } from "../process/image.ts";
import { awaitHost, type Task } from "../scheduler/task.ts";
import { Module, type ModuleFile, type Segment } from "./module.ts";
import { placeLibrary, releaseSegment } from "./placement.ts";
import { type DeferredReference, loadSections } from "./relocation.ts";
import { findDependency, LinkError } from "./search.ts";
import { isSpecialImport, SymbolResolver } from "./symbols.ts";
import { initializeThreadData, ThreadLocalLayout } from "./thread-local.ts";

/** What changes about a module while a program runs. */
export interface ModuleState {
  /** Opens that have not been closed. A module also stays for as long as one that stays depends on it. */
  opens: number;
  /** Whether modules that are loaded later may bind to it without naming it. */
  isGlobal: boolean;
  /** How many of its initializers, and of its finalizers, have been started. */
  initialized: number;
  finalized: number;
  /** Its place in the order of initialization, once that has reached it. */
  rank: number | undefined;
}

/** Modules and all that they depend on, in the order in which their symbols are searched. */
export function breadthFirst(roots: readonly Module[]): Module[] {
  const found = new Set(roots);
  for (const module of found) for (const dependency of module.dependencies) if (dependency) found.add(dependency);
  return [...found];
}

/** The program and the shared objects that are loaded in one image. */
export class Modules {
  readonly threadLocals = new ThreadLocalLayout();
  readonly symbols: SymbolResolver;
  readonly #image: Image;
  readonly #states = new Map<Module, ModuleState>();
  #deferred: DeferredReference[] = [];

  constructor(image: Image) {
    this.#image = image;
    this.symbols = new SymbolResolver(image);
  }

  inherit(parent: Modules): void {
    for (const [module, state] of parent.#states) this.#states.set(module, { ...state });
    this.#deferred = parent.#deferred;
    this.threadLocals.inherit(parent.threadLocals);
  }

  /** In the order in which they were loaded. */
  get all(): Module[] {
    return [...this.#states.keys()];
  }

  get program(): Module {
    return this.#states.keys().next().value as Module;
  }

  stateOf(module: Module): ModuleState | undefined {
    return this.#states.get(module);
  }

  holding(address: Address): Module | undefined {
    return this.all.find((module) => module.holdsCode(address));
  }

  /** `folders` are searched for libraries before those that the modules themselves name. */
  *loadProgram(source: ModuleFile, segments: { text: Segment; data: Segment }, folders: ByteString[]): Task<void> {
    const program = this.#add(source, segments);
    yield* this.#link(program, folders);
    this.#keep(program, true);
  }

  /** Loads a library and all that it needs, without initializing them. Undefined stands for a built-in one. */
  *open(request: ImportFile, folders: ByteString[], isGlobal: boolean): Task<Module | undefined> {
    const before = new Set(this.#states.keys());
    try {
      const module = this.#find(request, this.program, folders);
      if (module && !before.has(module)) yield* this.#link(module, folders, before);
      if (module) this.#keep(module, isGlobal);
      return module;
    } catch (error) {
      this.unload(this.all.filter((module) => !before.has(module)));
      throw error;
    }
  }

  /** The modules that nothing has open or depends on. */
  unused(): Module[] {
    const used = new Set(breadthFirst(this.all.filter((module) => (this.stateOf(module)?.opens ?? 0) > 0)));
    return this.all.filter((module) => !used.has(module));
  }

  unload(modules: readonly Module[]): void {
    for (const module of modules) {
      if (!this.#states.delete(module)) continue;
      releaseSegment(this.#image, module.text);
      releaseSegment(this.#image, module.data);
    }
    this.#deferred = this.#deferred.filter(({ module }) => this.#states.has(module));
  }

  #keep(root: Module, isGlobal: boolean): void {
    for (const module of breadthFirst([root])) {
      const state = this.#states.get(module) as ModuleState;
      state.isGlobal ||= isGlobal;
      if (module === root) state.opens++;
    }
    this.#deferred = this.#deferred.filter((reference) => !this.#bindLate(reference));
  }

  #bindLate({ module, name, linkAddress }: DeferredReference): boolean {
    const { memory } = this.#image;
    const value = this.symbols.findGlobal(name);
    const word = module.dataAddress(linkAddress);
    if (value === undefined || !module.holdsData(word, memory.pointerSize)) return false;
    memory.setWord(word, memory.word(word) + value);
    return true;
  }

  #add(source: ModuleFile, segments: { text: Segment; data: Segment }): Module {
    const module = new Module(source, { ...segments, threadData: this.threadLocals.add(source.file, source.path) });
    this.#states.set(module, { opens: 0, isGlobal: false, initialized: 0, finalized: 0, rank: undefined });
    return module;
  }

  #find(request: ImportFile, importer: Module, preferred: ByteString[]): Module | undefined {
    const { kernel, process, bits } = this.#image;
    const folders = [...preferred, ...this.program.loader.libraryPath, ...importer.loader.libraryPath];
    const found = findDependency(process.files, kernel.libraries, {
      ...request,
      bits,
      folders,
      wantedBy: importer.name,
    });
    if (found === undefined) return undefined;
    if (found instanceof LinkError) throw found;
    const loaded = this.all.find(({ source }) => source.identity === found.identity);
    return loaded ?? blaming(found.path, () => this.#add(found, placeLibrary(this.#image, found.file)));
  }

  *#link(root: Module, folders: ByteString[], alreadyLinked = new Set<Module>()): Task<void> {
    const { kernel, memory } = this.#image;
    const fresh = new Set([root]);
    for (const module of fresh) {
      for (const [id, request] of module.loader.importFiles.entries()) {
        const dependency = id === 0 || isSpecialImport(request) ? undefined : this.#find(request, module, folders);
        module.dependencies.push(dependency);
        if (dependency && !alreadyLinked.has(dependency)) fresh.add(dependency);
      }
    }
    const imports = [...fresh].flatMap(({ loader, dependencies }) =>
      loader.symbols.filter(({ imported, importFile }) => imported && !dependencies[importFile]),
    );
    const preparing = kernel.libraries.prepare?.(imports.map(({ name }) => name));
    if (preparing) yield* awaitHost(preparing, "loading a built-in library");

    for (const module of fresh) {
      const link = (): void => {
        const addends = this.symbols.bind(module, breadthFirst([root]));
        this.#deferred = [...this.#deferred, ...loadSections(memory, module, addends)];
        module.readInitializers(memory);
      };
      if (module === this.program) link();
      else blaming(module.name, link);
      for (const { storage } of this.#image.threads) initializeThreadData(this.#image, module, storage.threadPointer);
    }
    for (const module of fresh) kernel.observer?.moduleLoaded?.(this.#image, module);
  }
}

/** Turns damage found in a library into a failure to link, so that it is not taken for the program's. */
function blaming<T>(library: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof FormatError ? new LinkError(`the library ${library} is damaged: ${error.message}`) : error;
  }
}
