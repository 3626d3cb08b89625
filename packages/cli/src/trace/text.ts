/** The trace as lines, in the manner of strace. */
import { isOutput } from "./c-calls.ts";
import type { Call, Listener, Notice, Outcome, Shown } from "./events.ts";
import type { Output } from "./output.ts";
import type { Selection } from "./selection.ts";

const DEEPEST_INDENT = 20;
const SIDES = { libc: "", ile: "ILE ", pase: "PASE " };

const named = (values: Shown): string[] => Object.entries(values).map(([name, text]) => `${name}=${text}`);

/** C's arguments go by position. ILE's have their names, and one that was read and then changed shows both values. */
export function listArguments({ callee, arguments: args }: Call, outputs?: Shown): string[] {
  return Object.entries(args).map(([name, before]) => {
    const after = outputs?.[name] ?? before;
    if (callee.side !== "ile") return after;
    return `${name}=${before === "?" || before === after ? after : `${before} => ${after}`}`;
  });
}

/** What follows the arguments: ` = -1 ENOENT (No such file or directory)`. */
export function showEnding({ result, error }: Outcome): string {
  const failure = error ? `${error.name}${error.message ? ` (${error.message})` : ""}` : "";
  if (result === undefined) return error ? ` failed with ${failure}` : " = ?";
  return result === "" ? "" : ` = ${result}${failure && ` ${failure}`}`;
}

/** How many of a call's first arguments it cannot change. */
function settledCount({ callee, arguments: args }: Call): number {
  if (callee.side !== "libc") return 0;
  const names = Object.keys(args);
  const first = names.findIndex((name) => isOutput(callee.declaration.parameters[name]));
  return first < 0 ? names.length : first;
}

/** A call that has begun, and whose line waits to see whether it ends before anything else happens. */
interface Pending {
  readonly call: Call;
  /** How much of the line has been written, while the call was blocked. */
  written: number;
  /** Lines about what it did, to follow its own. */
  details: string;
}

export class TextTrace implements Listener {
  readonly #output: Output;
  readonly #selection: Selection;
  readonly #firstPid: () => number | undefined;
  #pending: Pending | undefined;

  /** Lines of the first thread of the first process have no label. */
  constructor(output: Output, selection: Selection, firstPid: () => number | undefined) {
    this.#output = output;
    this.#selection = selection;
    this.#firstPid = firstPid;
  }

  entered(call: Call): void {
    if (!this.#selection.hasCall(call)) return;
    this.interrupt();
    this.#pending = { call, written: 0, details: "" };
  }

  /** Shows what a stuck program is stuck in. The line comes out the same in the end. */
  blocked(call: Call): void {
    const pending = this.#pending;
    if (pending?.call !== call || pending.written > 0) return;
    const [args, settled] = [listArguments(call), settledCount(call)];
    const start = this.#opening(call, settled < args.length ? [...args.slice(0, settled), ""] : args);
    pending.written = start.length;
    this.#output.write(start);
  }

  left(call: Call, outcome: Outcome): void {
    if (!this.#selection.hasCall(call)) return;
    if (this.#pending?.call === call) {
      this.#finish(this.#pending, outcome.outputs, showEnding(outcome));
      return;
    }
    this.interrupt();
    const outputs = named(outcome.outputs ?? {}).join(", ");
    const resumed = `<... ${SIDES[call.callee.side]}${call.name} resumed>`;
    this.#output.write(`${this.#marginOf(call)}${resumed}${outputs && ` ${outputs}`}${showEnding(outcome)}\n`);
  }

  noticed({ category, pid, thread, text }: Notice, within: Call | undefined): void {
    if (!this.#selection.has(category)) return;
    const line = `${this.#margin(pid, thread?.id ?? 1, within)}${text}\n`;
    if (category === "ile" && this.#pending && this.#pending.call === within) {
      this.#pending.details += line;
      return;
    }
    this.interrupt();
    this.#output.write(line);
  }

  /** Ends the line of a call that has not ended, so that something else can be written. */
  interrupt(): void {
    if (this.#pending) this.#finish(this.#pending, undefined, " <unfinished ...>");
  }

  #finish({ call, written, details }: Pending, outputs: Shown | undefined, ending: string): void {
    this.#pending = undefined;
    this.#output.write(`${this.#opening(call, listArguments(call, outputs)).slice(written)})${ending}\n${details}`);
  }

  #opening(call: Call, args: string[]): string {
    return `${this.#marginOf(call)}${SIDES[call.callee.side]}${call.name}(${args.join(", ")}`;
  }

  #marginOf({ thread, parent }: Call): string {
    return this.#margin(thread.process.pid, thread.id, parent);
  }

  #margin(pid: number, thread: number, within: Call | undefined): string {
    const indent = within ? "  ".repeat(this.#selection.around(within, DEEPEST_INDENT).length) : "";
    if (pid === this.#firstPid()) return thread === 1 ? indent : `[thread ${thread}] ${indent}`;
    return `[pid ${pid}${thread === 1 ? "" : ` thread ${thread}`}] ${indent}`;
  }
}
