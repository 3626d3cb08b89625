/**
 * State that a library hangs on a kernel, a launch, a process (it survives `exec`), an image (it does not) or a
 * thread. The declaration is the key, and the state is made on first use.
 */
export interface Local<Owner, T> {
  create(owner: Owner): T;
  /** The state that the child of a `fork` begins with. Without this, the child starts afresh. */
  fork?(state: T, child: Owner): T;
  dispose?(state: T, owner: Owner): void;
}

export class Locals<Owner> {
  readonly #owner: Owner;
  readonly #states = new Map<Local<Owner, unknown>, unknown>();

  constructor(owner: Owner) {
    this.#owner = owner;
  }

  get<T>(local: Local<Owner, T>): T {
    let state = this.#states.get(local);
    if (state === undefined) {
      state = local.create(this.#owner);
      this.#states.set(local, state);
    }
    return state as T;
  }

  inherit(parent: Locals<Owner>): void {
    for (const [local, state] of parent.#states) {
      if (local.fork) this.#states.set(local, local.fork(state, this.#owner));
    }
  }

  dispose(): void {
    for (const [local, state] of [...this.#states].reverse()) local.dispose?.(state, this.#owner);
    this.#states.clear();
  }
}
