import { StorageClass } from "@pase/xcoff";
import { type Definition, type LinkSymbol, sourceName } from "./model.ts";

/** Of two definitions of a name, the one of higher rank wins. */
const Rank = { weak: 0, common: 1, strong: 2 };

function rankOf({ storageClass, isCommon }: Definition): number {
  if (storageClass === StorageClass.weak) return Rank.weak;
  return isCommon ? Rank.common : Rank.strong;
}

/** The global names. */
export class SymbolTable {
  readonly #symbols = new Map<string, LinkSymbol>();
  /** The files that define each name that is defined more than once. */
  readonly duplicates = new Map<string, string[]>();
  /** Symbols to look for in libraries. It grows as objects are read. */
  readonly wanted: LinkSymbol[] = [];
  readonly #redirections = new Map<string, string>();

  constructor(wrapped: readonly string[]) {
    for (const name of wrapped) {
      // A function is two symbols: its descriptor, and its entry point, which has a dot.
      for (const dot of ["", "."])
        this.#redirections.set(dot + name, `${dot}__wrap_${name}`).set(`${dot}__real_${name}`, dot + name);
    }
  }

  /** What code gets when it uses a name that its own file does not define. */
  redirect(name: string): string {
    return this.#redirections.get(name) ?? name;
  }

  find(name: string): LinkSymbol | undefined {
    return this.#symbols.get(name);
  }

  all(): LinkSymbol[] {
    return [...this.#symbols.values()];
  }

  reference(name: string, { weak = false, mappingClass }: { weak?: boolean; mappingClass?: number } = {}): LinkSymbol {
    const symbol = this.#intern(name);
    if (!symbol.required && !symbol.definition) this.wanted.push(symbol);
    symbol.required ||= !weak;
    symbol.mappingClass ??= mappingClass;
    return symbol;
  }

  define(definition: Definition): LinkSymbol {
    const symbol = this.#intern(definition.name);
    symbol.definition = symbol.definition ? this.#choose(symbol.definition, definition) : definition;
    symbol.import = undefined;
    return symbol;
  }

  #choose(first: Definition, second: Definition): Definition {
    const rank = rankOf(first);
    if (rank !== rankOf(second)) return rank > rankOf(second) ? first : second;
    if (rank === Rank.common) {
      const larger = second.csect.size > first.csect.size ? second : first;
      larger.csect.alignment = Math.max(first.csect.alignment, second.csect.alignment);
      return larger;
    }
    // A function is two symbols, and its descriptor speaks for both.
    if (rank === Rank.strong && first.name === sourceName(first.name)) {
      const origins = this.duplicates.get(first.name) ?? [first.csect.origin];
      origins.push(second.csect.origin);
      this.duplicates.set(first.name, origins);
    }
    return first;
  }

  #intern(name: string): LinkSymbol {
    let symbol = this.#symbols.get(name);
    if (symbol === undefined) {
      symbol = { name };
      this.#symbols.set(name, symbol);
    }
    return symbol;
  }
}
