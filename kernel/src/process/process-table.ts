import type { Process } from "./process.ts";

const FIRST_PID = 1000;
const LAST_PID = 2 ** 24;

/** The parent of every orphan. It is in no table, and takes no signals. */
export const INIT_PID = 1;

export class ProcessTable {
  readonly #processes = new Map<number, Process>();
  #lastPid: number;

  /** Machines share the host's /tmp, where programs name files by process id, so each starts somewhere else. */
  constructor(random: (into: Uint8Array) => void) {
    const bytes = new Uint8Array(2);
    random(bytes);
    this.#lastPid = FIRST_PID + ((bytes[0] << 8) | bytes[1]) * 64;
  }

  get size(): number {
    return this.#processes.size;
  }

  unusedId(): number {
    do this.#lastPid = this.#lastPid < LAST_PID ? this.#lastPid + 1 : FIRST_PID;
    while (this.#processes.has(this.#lastPid));
    return this.#lastPid;
  }

  /** Returns the process's new id. */
  add(process: Process): number {
    this.#processes.set(this.unusedId(), process);
    return this.#lastPid;
  }

  remove(process: Process): void {
    this.#processes.delete(process.pid);
  }

  get(pid: number): Process | undefined {
    return this.#processes.get(pid);
  }

  all(): Process[] {
    return [...this.#processes.values()];
  }

  group(group: number): Process[] {
    return this.all().filter((process) => process.group === group);
  }

  /** Whether no shell in the group's session is there to continue it, were it to stop. */
  isOrphaned(group: number): boolean {
    return !this.group(group).some(({ parent, session }) => parent?.session === session && parent.group !== group);
  }
}
