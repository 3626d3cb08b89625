import type { Address } from "@pase/emulator";
import type { BuiltinLibraries, BuiltinSymbol, HostFunction } from "@pase/kernel";
import { bind } from "../declare/binding.ts";
import type { Bits, Body, CFunction, Export, Header, Interceptor } from "../declare/index.ts";
import { wordsOf } from "../declare/shortcut.ts";
import { isCancellationPoint, testCancel } from "../threads/cancellation-points.ts";
import { findOwnExport } from "./own-exports.ts";
import { findExport } from "./search.ts";
import { isLackingLibrary, isSystemLibrary } from "./system-libraries.ts";
import { type Announce, absentOnPase, missingHere } from "./unsupported.ts";

export interface LibraryOptions {
  /** Declarations from the rooms above. They take the place of any of the same name here. */
  headers?: readonly Header[];
  /** More of them, loaded only when a program imports a name that is not known yet, and may be among them. */
  more?: { mayHave(name: string): boolean; load(): Promise<readonly Header[]> };
  /** The first is nearest to the program. They are asked in each process, by a function's first call. */
  interceptors?: readonly Interceptor[];
  /** A function to bind in place of an import, which may be from a guest's library, or one that is missing here. */
  interpose?(name: string, original: Address): CFunction | undefined;
  /** Told of a call that real PASE answers with MCH3204. */
  onUnsupported?: Announce;
}

/** Bindings hold no state, so all machines share them, and with them the code that V8 has optimised. */
const bindings = { 32: new WeakMap<CFunction, HostFunction>(), 64: new WeakMap<CFunction, HostFunction>() };

function bindCancellably(name: string, declaration: CFunction, body: Body, bits: Bits): HostFunction {
  const binding = bind(name, declaration, body, bits);
  return isCancellationPoint(name) ? (thread) => (thread.diversion ? testCancel(thread) : binding(thread)) : binding;
}

function sharedBinding(name: string, declaration: CFunction, bits: Bits): HostFunction {
  const binding = bindings[bits].get(declaration) ?? bindCancellably(name, declaration, declaration.body, bits);
  bindings[bits].set(declaration, binding);
  return binding;
}

/** The AIX libraries, as the loader sees them. */
export class CLibraries implements BuiltinLibraries {
  readonly #options: LibraryOptions;
  #headers: readonly Header[];
  #more?: Promise<void>;
  readonly #outermost: Interceptor[] = [];

  constructor(options: LibraryOptions = {}) {
    this.#options = options;
    this.#headers = options.headers ?? [];
  }

  find(name: string): Export | undefined {
    return findExport(this.#headers, name) ?? findOwnExport(name);
  }

  /** Adds an interceptor nearer to the program than all the others. Processes that have started do not see it. */
  intercept(interceptor: Interceptor): void {
    this.#outermost.unshift(interceptor);
  }

  provides(file: string): boolean {
    return isSystemLibrary(file);
  }

  lacks(file: string): boolean {
    return isLackingLibrary(file);
  }

  prepare(names: string[]): Promise<void> | undefined {
    const { more } = this.#options;
    if (!more || !names.some((name) => more.mayHave(name) && !this.find(name))) return undefined;
    this.#more ??= more.load().then((headers) => {
      this.#headers = [...this.#headers, ...headers];
    });
    return this.#more;
  }

  resolve(name: string, bits: Bits): BuiltinSymbol | undefined {
    const declaration = this.find(name);
    switch (declaration?.kind) {
      case "function":
        return this.#boundOnFirstCall(name, declaration, bits);
      case "variable":
        return { kind: "data", size: declaration.type.size(bits), initialize: declaration.options.initialize };
      case "raw":
        return declaration.symbol(bits);
      case "absent":
        return { kind: "function", call: absentOnPase(name, this.#options.onUnsupported) };
      default:
        return undefined;
    }
  }

  missing(name: string, library: string): HostFunction {
    return missingHere(name, library);
  }

  interpose(name: string, original: Address, bits: Bits): HostFunction | undefined {
    const declaration = this.#options.interpose?.(name, original);
    return declaration && bind(name, declaration, declaration.body, bits);
  }

  #boundOnFirstCall(name: string, declaration: CFunction, bits: Bits): BuiltinSymbol {
    let binding: HostFunction | undefined;
    const { intrinsic, shortcut, readsFloatStatus } = declaration.options;
    // An interceptor must see every call.
    const isPlain = (intrinsic || shortcut) && this.#intercepted(name, declaration) === declaration.body;
    const symbol = {
      kind: "function" as const,
      intrinsic: isPlain ? intrinsic : undefined,
      shortcut:
        shortcut && (isPlain || shortcut.isPrelude)
          ? { words: wordsOf(shortcut.code, bits), toc: shortcut.state }
          : undefined,
      readsFloatStatus,
      call: ((thread) => {
        binding ??= this.#bind(name, declaration, bits);
        symbol.call = binding;
        return binding(thread);
      }) as HostFunction,
    };
    return symbol;
  }

  #intercepted(name: string, declaration: CFunction): Body {
    const interceptors = [...this.#outermost, ...(this.#options.interceptors ?? [])];
    return interceptors.reduceRight((inner, intercept) => intercept(name, declaration, inner), declaration.body);
  }

  #bind(name: string, declaration: CFunction, bits: Bits): HostFunction {
    const body = this.#intercepted(name, declaration);
    return body === declaration.body
      ? sharedBinding(name, declaration, bits)
      : bindCancellably(name, declaration, body, bits);
  }
}
