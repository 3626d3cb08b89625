import type { BridgeEvent } from "@pase/bridge";
import type { Thread } from "@pase/kernel";
import type { Call, Callee, Listener, Notice, Outcome, Shown } from "./events.ts";

/** Is told when the tracer's own work starts and stops, so that it can leave that out of what it measures. */
export interface Meter {
  pause(): void;
  resume(): void;
}

const NO_RETURN: Outcome = {};

/** Keeps each thread's stack of calls, and tells the listeners of all that happens. */
export class Tracer {
  readonly listeners: Listener[] = [];
  meter: Meter | undefined;
  readonly #innermost = new Map<Thread, Call>();

  innermostOf(thread: Thread | undefined): Call | undefined {
    return thread && this.#innermost.get(thread);
  }

  enter(thread: Thread, callee: Callee, name: string, args: Shown): Call {
    const call = { thread, callee, name, arguments: args, parent: this.#innermost.get(thread), isSuspended: false };
    this.#innermost.set(thread, call);
    for (const listener of this.listeners) listener.entered(call);
    return call;
  }

  block(call: Call): void {
    for (const listener of this.listeners) listener.blocked?.(call);
  }

  /** Calls within it that have not ended, which `longjmp` or a thread's end has abandoned, end first. */
  leave(call: Call, outcome: Outcome = NO_RETURN): void {
    const { thread } = call;
    let open = this.#innermost.get(thread);
    while (open && open !== call) open = open.parent;
    if (open === undefined) return;
    do {
      open = this.#innermost.get(thread) as Call;
      if (open.parent) this.#innermost.set(thread, open.parent);
      else this.#innermost.delete(thread);
      for (const listener of this.listeners) listener.left(open, open === call ? outcome : NO_RETURN);
    } while (open !== call);
  }

  /** Ends the calls of a process's threads. */
  abandon(pid: number): void {
    for (const thread of this.#innermost.keys()) {
      while (thread.process.pid === pid && this.#innermost.has(thread)) this.leave(this.#innermost.get(thread) as Call);
    }
  }

  notice(notice: Notice): void {
    const within = this.innermostOf(notice.thread);
    for (const listener of this.listeners) listener.noticed?.(notice, within);
  }

  cross(event: BridgeEvent, thread: Thread | undefined): void {
    for (const listener of this.listeners) listener.crossed?.(event, this.innermostOf(thread));
  }
}
