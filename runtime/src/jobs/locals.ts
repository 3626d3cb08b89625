/** State that an API keeps in a system, a job or an activation group. The function that makes it is also its key. */
export class Locals {
  #values: Map<unknown, unknown> | undefined;

  local<State>(create: (owner: this) => State): State {
    this.#values ??= new Map();
    if (!this.#values.has(create)) this.#values.set(create, create(this));
    return this.#values.get(create) as State;
  }
}
