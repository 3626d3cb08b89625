import { type ByteString, isErrno, type Process, Signal } from "@pase/kernel";

/** The condition that stands for the shell's end. */
export const EXIT = 0;

/** An interactive shell survives these. It catches them, rather than ignoring them, so that its commands do not. */
const SURVIVED = [Signal.SIGINT, Signal.SIGQUIT, Signal.SIGTERM];

export class Traps {
  /** An empty action ignores the signal. */
  readonly actions = new Map<number, ByteString>();
  /** The signals that have come, and whose actions have yet to run. */
  readonly pending = new Set<number>();
  readonly #process: Process;
  #isInteractive = false;

  constructor(process: Process) {
    this.#process = process;
  }

  /** Whether something must still run after the present command. */
  get hasActions(): boolean {
    return [...this.actions.values()].some((action) => action !== "");
  }

  /** A subshell ignores what its parent ignores, and catches nothing. */
  forSubshell(process: Process): Traps {
    const traps = new Traps(process);
    process.actions.forgetHandlers();
    for (const [condition, action] of this.actions) if (action === "") traps.actions.set(condition, action);
    return traps;
  }

  becomeInteractive(): void {
    this.#isInteractive = true;
    for (const signal of SURVIVED) this.set(signal, undefined);
    // With no job control, nothing could wake a command that Ctrl-Z had stopped.
    this.#process.actions.set(Signal.SIGTSTP, { handler: "ignore" });
  }

  /** Undefined puts back the default. */
  set(condition: number, action: ByteString | undefined): void {
    if (condition !== EXIT && !this.#install(condition, action)) return;
    if (action === undefined) this.actions.delete(condition);
    else this.actions.set(condition, action);
  }

  #install(signal: number, action: ByteString | undefined): boolean {
    const { actions } = this.#process;
    // A script cannot take back a signal that was ignored when it began.
    if (!this.#isInteractive && !this.actions.has(signal) && actions.get(signal).handler === "ignore") return false;
    const isCaught = action !== undefined || (this.#isInteractive && SURVIVED.includes(signal));
    const note = (): void => void this.pending.add(signal);
    try {
      // Ignoring SIGCHLD would lose the statuses of the shell's own commands.
      actions.set(signal, {
        handler: action === "" && signal !== Signal.SIGCHLD ? "ignore" : isCaught ? note : "default",
      });
    } catch (error) {
      if (!isErrno(error, "EINVAL")) throw error;
    }
    return true;
  }
}
