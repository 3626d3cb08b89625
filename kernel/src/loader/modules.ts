import type { Address } from "@pase/emulator";
import { FormatError, type ImportFile } from "@pase/xcoff";
import { type ByteString, decodeUtf8 } from "../byte-string.ts";
import type { Image } from "../process/image.ts";
import { awaitHost, type Task } from "../scheduler/task.ts";
import { Module, type ModuleFile, type Segment } from "./module.ts";
import { placeLibrary, releaseSegment } from "./placement.ts";
import { type DeferredReference, loadSections } from "./relocation.ts";
import { findDependency, LinkError, parseLibraryName, searchPathOf } from "./search.ts";
import { type Definition, isSpecialImport, SymbolResolver } from "./symbols.ts";
import { initializeThreadData, ThreadLocalLayout } from "./thread-local.ts";

/** What changes about a module while a program runs. */
export interface ModuleState {
  /** Opens that have not been closed. A module also stays for as long as one that stays depends on it. */
  opens: number;
  /** Whether modules that are loaded later may bind to it without naming it. */
  isGlobal: boolean;
  /** Whether its deferred imports are bound as soon as a global module has them. */
  bindsLate: boolean;
  /** The modules that it has been bound to, which stay for as long as it does. */
  suppliers: ReadonlySet<Module>;
  /** How many of its initializers, and of its finalizers, have been started. */
  initialized: number;
  finalized: number;
  /** Its place in the order of initialization, once that has reached it. */
  rank: number | undefined;
}

export interface OpenOptions {
  /** Searched before those that the modules themselves name. */
  readonly folders: readonly ByteString[];
  /** Whether the name may be `archive(member)`. */
  readonly mayNameMember: boolean;
  readonly isGlobal: boolean;
  readonly bindsLate: boolean;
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
  #startFolders: readonly ByteString[] = [];

  constructor(image: Image) {
    this.#image = image;
    this.symbols = new SymbolResolver(image);
  }

  inherit(parent: Modules): void {
    for (const [module, state] of parent.#states) this.#states.set(module, { ...state });
    this.#deferred = parent.#deferred;
    this.#startFolders = parent.#startFolders;
    this.threadLocals.inherit(parent.threadLocals);
  }

  /** In the order in which they were loaded. */
  get all(): Module[] {
    return [...this.#states.keys()];
  }

  get program(): Module {
    return this.#states.keys().next().value as Module;
  }

  get global(): Module[] {
    return this.all.filter((module) => this.stateOf(module)?.isGlobal);
  }

  /** Where libraries were looked for when the program started. */
  get searchPath(): ByteString[] {
    return [...new Set(this.#foldersFor(this.program, []))];
  }

  stateOf(module: Module): ModuleState | undefined {
    return this.#states.get(module);
  }

  holding(address: Address): Module | undefined {
    return this.all.find((module) => module.holdsCode(address));
  }

  /** The module whose code or data an address lies in. */
  owning(address: Address): Module | undefined {
    return this.all.find(
      (module) => module.holdsCode(address) || module.holdsData(address, 1) || address === module.data.address,
    );
  }

  /** `folders` are searched for libraries before those that the modules themselves name. */
  *loadProgram(source: ModuleFile, segments: { text: Segment; data: Segment }, folders: ByteString[]): Task<void> {
    this.#startFolders = folders;
    const program = this.#add(source, segments);
    yield* this.#link(program, folders);
    this.#keep(program, true);
  }

  /** Loads a library and all that it needs, without initializing them. Undefined stands for a built-in one. */
  *open(name: ByteString, { folders, mayNameMember, isGlobal, bindsLate }: OpenOptions): Task<Module | undefined> {
    const before = new Set(this.#states.keys());
    const request = parseLibraryName(name, mayNameMember);
    try {
      const module = this.#find(request, this.program, request.path ? [] : this.#foldersFor(this.program, folders));
      if (module === undefined) return undefined;
      if (!before.has(module)) {
        yield* this.#link(module, folders, before);
        this.#state(module).bindsLate = bindsLate;
      }
      this.#keep(module, isGlobal);
      return module;
    } catch (error) {
      this.unload(this.all.filter((module) => !before.has(module)));
      throw error;
    }
  }

  /** Undoes one `open`. Returns the modules that this has left unused, for the caller to finalize and `unload`. */
  close(module: Module): Module[] {
    const before = this.#used();
    this.#state(module).opens--;
    const after = this.#used();
    return [...before].filter((each) => !after.has(each));
  }

  /** Passes over any that have come into use again. */
  unload(modules: readonly Module[]): void {
    const used = this.#used();
    for (const module of modules) {
      if (used.has(module) || !this.#states.delete(module)) continue;
      releaseSegment(this.#image, module.text);
      releaseSegment(this.#image, module.data);
      this.threadLocals.remove(module.threadData);
    }
    this.#deferred = this.#deferred.filter(({ module }) => this.#states.has(module));
  }

  /** Binds those of a module's deferred imports that another module exports. */
  bindDeferred(importer: Module, exporter: Module): void {
    this.#bindLate(({ module, name }) => (module === importer ? this.symbols.findIn([exporter], name) : undefined));
  }

  #state(module: Module): ModuleState {
    return this.#states.get(module) as ModuleState;
  }

  #used(): Set<Module> {
    const used = new Set(this.all.filter((module) => this.#state(module).opens > 0));
    for (const module of used) {
      for (const other of [...module.dependencies, ...this.#state(module).suppliers]) {
        if (other && this.#states.has(other)) used.add(other);
      }
    }
    return used;
  }

  #keep(root: Module, isGlobal: boolean): void {
    this.#state(root).opens++;
    if (!isGlobal) return;
    for (const module of breadthFirst([root])) this.#state(module).isGlobal = true;
    const { global } = this;
    this.#bindLate(({ module, name }) =>
      this.#state(module).bindsLate ? this.symbols.findIn(global, name) : undefined,
    );
  }

  #bindLate(find: (reference: DeferredReference) => Definition | undefined): void {
    const { memory } = this.#image;
    this.#deferred = this.#deferred.filter((reference) => {
      const { module, linkAddress } = reference;
      const found = find(reference);
      const word = module.dataAddress(linkAddress);
      if (found === undefined || !module.holdsData(word, memory.pointerSize)) return true;
      memory.setWord(word, memory.word(word) + found.value);
      const state = this.#state(module);
      if (found.module) state.suppliers = new Set(state.suppliers).add(found.module);
      return false;
    });
  }

  #add(source: ModuleFile, segments: { text: Segment; data: Segment }): Module {
    const threadData = this.threadLocals.add(source.file, decodeUtf8(source.path));
    const module = new Module(source, { ...segments, threadData });
    const progress = { initialized: 0, finalized: 0, rank: undefined };
    this.#states.set(module, { opens: 0, isGlobal: false, bindsLate: true, suppliers: new Set(), ...progress });
    return module;
  }

  #foldersFor(importer: Module, preferred: readonly ByteString[]): ByteString[] {
    return searchPathOf([...preferred, ...this.#startFolders], [this.program.loader, importer.loader]);
  }

  #find(request: ImportFile, importer: Module, folders: readonly ByteString[]): Module | undefined {
    const { kernel, process, bits } = this.#image;
    const found = findDependency(process.files, kernel.libraries, {
      ...request,
      bits,
      folders,
      wantedBy: importer.name,
      programPath: this.program.source.path,
    });
    if (found === undefined) return undefined;
    if (found instanceof LinkError) throw found;
    const loaded = this.all.find(({ source }) => source.identity === found.identity);
    return loaded ?? blaming(decodeUtf8(found.path), () => this.#add(found, placeLibrary(this.#image, found.file)));
  }

  *#link(root: Module, folders: readonly ByteString[], alreadyLinked = new Set<Module>()): Task<void> {
    const { kernel, memory } = this.#image;
    const fresh = new Set([root]);
    for (const module of fresh) {
      for (const [id, request] of module.loader.importFiles.entries()) {
        const dependency =
          id === 0 || isSpecialImport(request)
            ? undefined
            : this.#find(request, module, this.#foldersFor(module, folders));
        module.dependencies.push(dependency);
        if (dependency && !alreadyLinked.has(dependency)) fresh.add(dependency);
      }
    }
    const imports = [...fresh].flatMap(({ loader, dependencies }) =>
      loader.symbols.filter(({ imported, importFile }) => imported && !dependencies[importFile]),
    );
    const preparing = kernel.libraries.prepare?.(imports.map(({ name }) => name));
    if (preparing) yield* awaitHost(preparing, "loading a built-in library");

    const group = breadthFirst([root]);
    for (const module of fresh) {
      const link = (): void => {
        const { addendOf, suppliers } = this.symbols.bind(module, group);
        this.#state(module).suppliers = suppliers;
        this.#deferred = [...this.#deferred, ...loadSections(memory, module, addendOf)];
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
