/** A machine's hooks, and the two places where they come between a program and its imports. */
import type { Address } from "@pase/emulator";
import {
  type Body,
  type CFunction,
  cFunction,
  entriesOf,
  functionPointer,
  HOOKED_TRANSFERS,
  type Interceptor,
  loadLibcHeaders,
  type Signature,
} from "@pase/libc";
import { checkOptions, FUNCTION, nearest, OptionError, RECORD } from "../checks.ts";
import { mayBeInBridge } from "../ile/door.ts";
import { loadIleSide } from "../ile/on-demand.ts";
import type { System } from "../system.ts";
import type { Hook } from "./hook-types.ts";
import { callThrough, type Handlers, type InstalledHook, type Site } from "./hooked-call.ts";
import type { CSignature } from "./types.ts";
import { declare } from "./values.ts";

const HOOK_RULES = { when: FUNCTION, before: FUNCTION, instead: FUNCTION, after: FUNCTION, signature: RECORD };

/** Headers and compilers turn `open` into `open64`, and `strlen` into `___strlen64`. */
const plainName = (name: string): string => name.replace(/^___/, "").replace(/64(?=$|at$|_r$)/, "");

/** The hooks on one function, oldest first. A removal makes a new list, since calls may be under way. */
interface Chain {
  hooks: readonly InstalledHook[];
}

/** The newest hook is nearest to the program. */
function through(chain: Chain, site: Site, original: Body): Body {
  const wrap =
    (inner: Body, hook: InstalledHook): Body =>
    (thread, args) =>
      callThrough(hook, site, inner, thread, args);
  return (thread, args) => chain.hooks.reduce(wrap, original)(thread, args);
}

function checkIsBuiltIn({ libraries }: System, name: string): void {
  const bridged = mayBeInBridge(name) ? entriesOf(loadIleSide().bridgeHeaders) : [];
  const kind = (bridged.find((entry) => entry.name === name)?.declaration ?? libraries.find(name))?.kind;
  if (kind === "function") return;
  if (kind === "variable") throw new OptionError(`hook: ${name} is a variable, not a function`);
  if (kind === "raw") throw new OptionError(`hook: ${name} does not follow C's calling convention`);
  const functions = entriesOf([...loadLibcHeaders(), ...loadIleSide().bridgeHeaders])
    .filter(({ declaration }) => declaration.kind === "function")
    .map((entry) => entry.name);
  const meant = kind === undefined ? nearest(name, functions) : undefined;
  throw new OptionError(
    `hook: the built-in libraries have no function ${name}. ${meant ? `Did you mean ${meant}? If not, give` : "Give"}` +
      ' its signature, as in { signature: { parameters: ["string"], result: "int" } }',
  );
}

export class Hooks {
  readonly #builtIn = new Map<string, Chain>();
  readonly #declared = new Map<string, Chain & { signature: Signature; spelling: string }>();
  readonly #system: () => System;

  /** The system is made with this, so it comes later. */
  constructor(system: () => System) {
    this.#system = system;
  }

  /** For the functions of the built-in libraries. One that has no hook keeps its own body, and so its shortcuts. */
  readonly intercept: Interceptor = (name, { parameters, result }, body) => {
    const chain = this.#builtIn.size > 0 ? this.#builtIn.get(plainName(name)) : undefined;
    if (!chain?.hooks.length) return body;
    return through(chain, { name, parameters, result, isBuiltIn: true, ccsid: this.#system().ccsid }, body);
  };

  /** For the functions whose hooks have brought their signatures. */
  readonly interpose = (name: string, descriptor: Address): CFunction | undefined => {
    const chain = this.#declared.get(name);
    if (!chain?.hooks.length) return undefined;
    const { parameters, result } = chain.signature;
    const original: Body = (thread, args) => functionPointer(parameters, result).call(thread, descriptor, args);
    const site = { name, parameters, result, isBuiltIn: false, ccsid: this.#system().ccsid };
    return cFunction(parameters, result, through(chain, site, original));
  };

  add(name: string, options: Handlers & { signature?: CSignature }): Hook {
    checkOptions(`hook("${name}")`, options, HOOK_RULES);
    const { signature, ...handlers } = options;
    const chain = signature ? this.#declaredChain(name, signature) : this.#builtInChain(name);
    const hook: InstalledHook = { handlers, calls: [] };
    chain.hooks = [...chain.hooks, hook];
    for (const { image } of signature ? [] : this.#system().kernel.processes.all()) {
      image?.builtins.rebind((bound) => plainName(bound) === plainName(name));
    }
    return {
      calls: hook.calls,
      remove() {
        chain.hooks = chain.hooks.filter((other) => other !== hook);
      },
    };
  }

  #builtInChain(name: string): Chain {
    const { kernel, libraries } = this.#system();
    checkIsBuiltIn(this.#system(), name);
    kernel.local(HOOKED_TRANSFERS).find ??= (transfer) => {
      const declaration = libraries.find(transfer) as CFunction;
      const body = this.intercept(transfer, declaration, declaration.body);
      return body === declaration.body ? undefined : body;
    };
    const chain = this.#builtIn.get(plainName(name)) ?? { hooks: [] };
    this.#builtIn.set(plainName(name), chain);
    return chain;
  }

  #declaredChain(name: string, given: CSignature): Chain {
    const signature = declare(name, given);
    const spelling = `${given.result} ${name}(${given.parameters.join(", ")})`;
    const known = this.#declared.get(name);
    if (known?.spelling === spelling) return known;
    if (known?.hooks.length) throw new OptionError(`hook: another hook has declared ${known.spelling}`);
    const chain = { hooks: [], signature, spelling };
    this.#declared.set(name, chain);
    return chain;
  }
}
