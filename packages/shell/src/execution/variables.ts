import type { ByteString } from "@pase/kernel";
import { Failure } from "../failure.ts";

/** Never changed, so that subshells and scopes can share it. */
export interface Variable {
  readonly value?: ByteString;
  readonly exported?: boolean;
  readonly readonly?: boolean;
}

/** The variables that a function or a command's assignments hid, to be put back afterwards. */
export type Scope = Map<string, Variable | undefined>;

export class Variables {
  readonly #variables: Map<string, Variable>;

  constructor(variables: Iterable<[string, Variable]>) {
    this.#variables = new Map(variables);
  }

  static fromEnvironment(environment: readonly ByteString[]): Variables {
    const entries = environment.map((entry) => /^([^=]+)=(.*)$/s.exec(entry)).filter((match) => match !== null);
    return new Variables(entries.map(([, name, value]) => [name, { value, exported: true }]));
  }

  copy(): Variables {
    return new Variables(this.#variables);
  }

  get(name: string): ByteString | undefined {
    return this.#variables.get(name)?.value;
  }

  find(name: string): Variable | undefined {
    return this.#variables.get(name);
  }

  sorted(): [string, Variable][] {
    return [...this.#variables].sort(([a], [b]) => (a < b ? -1 : 1));
  }

  environment(): ByteString[] {
    const exported = [...this.#variables].filter(([, { exported, value }]) => exported && value !== undefined);
    return exported.map(([name, { value }]) => `${name}=${value}`);
  }

  change(name: string, change: Variable): void {
    if ("value" in change) this.#checkWritable(name);
    const before = this.#variables.get(name);
    const { value = before?.value, exported = before?.exported, readonly = before?.readonly } = change;
    this.#variables.set(name, { value, exported, readonly });
  }

  unset(name: string): void {
    this.#checkWritable(name);
    this.#variables.delete(name);
  }

  saveIn(scope: Scope, name: string): void {
    if (!scope.has(name)) scope.set(name, this.#variables.get(name));
  }

  restore(scope: Scope): void {
    for (const [name, variable] of scope) {
      if (variable) this.#variables.set(name, variable);
      else this.#variables.delete(name);
    }
  }

  #checkWritable(name: string): void {
    if (this.#variables.get(name)?.readonly) throw new Failure(`${name} is read-only`);
  }
}
