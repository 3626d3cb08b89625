import { bridgeHeaders } from "@pase/bridge";
import { entriesOf, isExport } from "@pase/libc";
import { OptionError } from "@pase/machine";
import { CATEGORIES, type Call, type Category } from "./events.ts";

export const BRIDGE_FUNCTIONS: ReadonlySet<string> = new Set(
  entriesOf(bridgeHeaders).flatMap(({ name, declaration }) => (isExport(declaration) ? name : [])),
);

const isCategory = (word: string): word is Category => (CATEGORIES as readonly string[]).includes(word);
const matcher = (patterns: string[]): RegExp => new RegExp(`^(?:${patterns.join("|").replaceAll("*", ".*")})$`);

/** What the list after `--trace=` asks for: categories, and C functions by name. A leading `-` takes one away. */
export class Selection {
  readonly #categories: ReadonlySet<Category>;
  readonly #added: RegExp;
  readonly #removed: RegExp;
  readonly #verdicts = new Map<string, boolean>();

  /** `isFunction` says whether the libraries have a name. */
  constructor(list: string, isFunction: (name: string) => boolean) {
    const words = list === "" ? [] : list.split(",").map((word) => word.trim());
    for (const word of words) {
      const name = word.replace(/^-/, "");
      if (isCategory(name) || BRIDGE_FUNCTIONS.has(name) || isFunction(name) || /^\w*\*[\w*]*$/.test(name)) continue;
      throw new OptionError(
        `--trace: ${JSON.stringify(name)} is neither a category (${CATEGORIES.join(", ")}) nor a C function`,
      );
    }
    const added = words.filter((word) => !word.startsWith("-"));
    const removed = words.filter((word) => word.startsWith("-")).map((word) => word.slice(1));
    const wanted = added.length === 0 ? CATEGORIES : added.filter(isCategory);
    this.#categories = new Set(wanted.filter((category) => !removed.includes(category)));
    this.#added = matcher(added);
    this.#removed = matcher(removed);
  }

  has(category: Category): boolean {
    return this.#categories.has(category);
  }

  /** The bridge's C functions are in `libc`, where a program finds them, and in `ile` too. */
  hasFunction(name: string): boolean {
    let verdict = this.#verdicts.get(name);
    if (verdict === undefined) {
      const isInCategory = this.has("libc") || (this.has("ile") && BRIDGE_FUNCTIONS.has(name));
      verdict = (isInCategory || this.#added.test(name)) && !this.#removed.test(name);
      this.#verdicts.set(name, verdict);
    }
    return verdict;
  }

  hasCall({ callee, name }: Call): boolean {
    return callee.side === "libc" ? this.hasFunction(name) : this.has("ile");
  }

  /** The calls around `call`, itself included, that are selected: innermost first, and no more than `most`. */
  around(call: Call | undefined, most: number): Call[] {
    const calls: Call[] = [];
    for (let open = call; open && calls.length < most; open = open.parent) if (this.hasCall(open)) calls.push(open);
    return calls;
  }
}
