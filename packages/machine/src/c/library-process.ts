/** A process that runs /usr/lib/start32 or start64, and then does what the host asks in place of `_RETURN`. */
import { decodeText } from "@pase/ccsid";
import { type GuestThread, type Launch, type Local, type Task, WaitQueue, waitUntil } from "@pase/kernel";
import type { Interceptor } from "@pase/libc";
import type { Environment, SpawnOptions } from "../options.ts";
import { Gathered } from "../output.ts";
import { programBody } from "../program.ts";
import type { Exit } from "../results.ts";
import { type Body, start } from "../run.ts";
import type { System } from "../system.ts";

type Work<T> = (thread: GuestThread) => Task<T>;

const SERVER: Local<Launch, { serve?: Work<never> }> = { create: () => ({}) };

export const serveLibraryCalls: Interceptor = (name, _, body) => {
  if (name !== "_RETURN") return body;
  return (thread, args) => {
    const server = thread.process.launch.local(SERVER);
    const { serve } = server;
    server.serve = undefined;
    return serve ? serve(thread) : body(thread, args);
  };
};

export class LibraryProcess {
  readonly exited: Promise<Exit>;
  readonly #system: System;
  readonly #launch: Launch;
  readonly #timeout: number | undefined;
  readonly #outputs = [new Gathered(), new Gathered()];
  readonly #requests: Work<void>[] = [];
  readonly #requested = new WaitQueue();
  /** Each rejects a request that has not been answered. */
  readonly #unanswered = new Set<(exit: Promise<Exit>) => void>();
  #hasEnded = false;

  /** The time limit is for each request. */
  constructor(system: System, bits: 32 | 64, environment: Environment, { timeout, ...options }: SpawnOptions) {
    const program = programBody(system, `/QOpenSys/usr/lib/start${bits}`, [], environment);
    const body: Body = (thread) => {
      thread.process.launch.local(SERVER).serve = (guest) => this.#serve(guest);
      return program(thread);
    };
    const receivers = this.#outputs.map(({ receive }) => receive);
    const { launch, stdin, exited } = start(system, body, options, receivers, false);
    stdin.end();
    this.#system = system;
    this.#launch = launch;
    this.#timeout = timeout;
    this.exited = exited;
    const abandon = (): void => {
      this.#hasEnded = true;
      for (const reject of this.#unanswered) reject(exited);
    };
    exited.then(abandon, abandon);
  }

  output(stream: "stdout" | "stderr"): string {
    return decodeText(this.#outputs[stream === "stdout" ? 0 : 1].bytes, this.#system.ccsid);
  }

  /** Has the process do `work`, when it has done all that was asked before. `what` names that in a failure. */
  request<T>(what: string, work: Work<T>): Promise<T> {
    if (this.#hasEnded) return Promise.reject(new Error(`${what}: the library's process has ended`));
    return new Promise((resolve, reject) => {
      let earlierErrors = Infinity;
      const abandon = (exited: Promise<Exit>): void => {
        exited.then(({ exitCode, signal }) => {
          const said = decodeText(this.#outputs[1].bytes.subarray(earlierErrors), this.#system.ccsid).trimEnd();
          const ending = signal ? `was ended by ${signal}` : `ended with status ${exitCode}`;
          reject(new Error(`${what}: the library's process ${ending}${said && `\n${said}`}`));
        }, reject);
      };
      const begin = (): (() => void) => {
        earlierErrors = this.#outputs[1].length;
        return this.#system.limitTime(this.#launch, this.#timeout);
      };
      const unanswered = this.#unanswered.add(abandon);
      this.#requests.push(function* (thread) {
        const cancelLimit = begin();
        try {
          resolve(yield* work(thread));
        } catch (error) {
          reject(error);
        } finally {
          cancelLimit();
        }
        unanswered.delete(abandon);
      });
      this.#requested.wakeAll();
    });
  }

  kill(): void {
    this.#launch.kill();
  }

  *#serve(thread: GuestThread): Task<never> {
    const idle = { reason: "waiting for a call", queues: [this.#requested], onSignal: "resume", isIdle: true } as const;
    for (;;) {
      yield* waitUntil(() => this.#requests.length > 0, idle);
      yield* (this.#requests.shift() as Work<void>)(thread);
    }
  }
}
