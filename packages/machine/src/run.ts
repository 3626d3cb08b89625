import { decodeText, encodeText } from "@pase/ccsid";
import {
  InputFeed,
  type Launch,
  type LaunchFailure,
  OutputSink,
  Signal,
  type SignalName,
  signalName,
  type Task,
  type Thread,
} from "@pase/kernel";
import type { LoggedMessage } from "./ile/job-log.ts";
import { diagnostic } from "./printable.ts";
import { conclude } from "./program.ts";
import { OptionError, type System } from "./system.ts";

export interface SpawnOptions {
  /** Added to the machine's environment. `undefined` takes a variable away. */
  env?: Readonly<Record<string, string | undefined>>;
  /** The working directory, as the guest sees it. */
  cwd?: string;
  /** Stops the program and its children after this many milliseconds of real time. */
  timeout?: number;
  /** Stops them when they use more than this many bytes of memory together. */
  maxMemory?: number;
  /** Stops them when more than this many bytes of their output lie unread. 256 MiB by default. */
  maxOutput?: number;
  /** Aborting it stops them, and rejects the result with its reason. */
  signal?: AbortSignal;
}

export interface RunOptions extends SpawnOptions {
  /** Text is encoded in the PASE CCSID. By default there is no input. */
  stdin?: string | Uint8Array;
}

export interface Exit {
  /** As the `pase` command would exit: the program's own, 128 + a signal's number, or 125, 126 or 127. */
  exitCode: number;
  /** The name of the signal that ended the program, if one did. */
  signal?: string;
  /** Why the emulator stopped the program, if it did. Standard error says more. */
  stopped?: Exclude<LaunchFailure["reason"], "aborted">;
  /** The messages of the program's job, and of its children's, in the order of sending. */
  jobLog: LoggedMessage[];
}

export interface RunResult extends Exit {
  stdout: string;
  stderr: string;
  stdoutBytes: Uint8Array;
  stderrBytes: Uint8Array;
}

export interface GuestProcess {
  readonly pid: number;
  readonly stdin: { write(data: string | Uint8Array): void; end(): void };
  readonly stdout: ReadableStream<Uint8Array>;
  readonly stderr: ReadableStream<Uint8Array>;
  /** Settles when the program and all its children have ended. */
  readonly exited: Promise<Exit>;
  /** Sends a signal to the program: SIGTERM by default. */
  kill(signal?: SignalName | number): void;
}

export type Body = (thread: Thread) => Task<number>;

/** Takes a piece of output, and says how many bytes now lie unread. */
type Receiver = (bytes: Uint8Array) => number;

const DEFAULT_MAX_OUTPUT = 256 * 2 ** 20;

interface Started {
  launch: Launch;
  stdin: GuestProcess["stdin"];
  exited: Promise<Exit>;
}

function start(system: System, body: Body, options: SpawnOptions, outputs: Receiver[], openEnded: boolean): Started {
  const { cwd, timeout, maxMemory, maxOutput = DEFAULT_MAX_OUTPUT, signal } = options;
  signal?.throwIfAborted();
  const input = new InputFeed();
  const sinkFor = (receive: Receiver): OutputSink =>
    new OutputSink((bytes) => {
      if (receive(bytes) <= maxOutput) return;
      launch.fail({
        reason: "output",
        message: `${launch.root.name} was stopped at the output limit of ${maxOutput} bytes`,
      });
    });
  const launch = system.start({
    body,
    cwd,
    timeout,
    openEnded,
    memoryLimit: maxMemory,
    report: (text) => outputs[1](encodeText(diagnostic(text), system.ccsid)),
    attach({ descriptors }) {
      for (const [fd, file] of [input, ...outputs.map(sinkFor)].entries()) descriptors.set(fd, file);
    },
  });
  const abort = (): void => launch.fail({ reason: "aborted", message: `${launch.root.name} was aborted` });
  signal?.addEventListener("abort", abort);
  const exited = conclude(launch).then(({ exitCode, status }): Exit => {
    signal?.removeEventListener("abort", abort);
    const stopped = launch.failure?.reason;
    if (stopped === "aborted") throw signal?.reason;
    const exit = { exitCode, jobLog: system.jobLogOf(launch) };
    if (stopped) return { ...exit, stopped };
    return status.kind === "killed" ? { ...exit, signal: signalName(status.signal) } : exit;
  });
  let isEnded = false;
  const stdin = {
    write(data: string | Uint8Array): void {
      if (isEnded) throw new Error("standard input has been ended");
      input.push(typeof data === "string" ? encodeText(data, system.ccsid) : new Uint8Array(data));
    },
    end(): void {
      isEnded = true;
      input.end();
    },
  };
  return { launch, stdin, exited };
}

class Collected {
  readonly #pieces: Uint8Array[] = [];
  #length = 0;

  readonly receive: Receiver = (bytes) => {
    this.#pieces.push(bytes);
    this.#length += bytes.length;
    return this.#length;
  };

  get bytes(): Uint8Array {
    const all = new Uint8Array(this.#length);
    let offset = 0;
    for (const piece of this.#pieces) {
      all.set(piece, offset);
      offset += piece.length;
    }
    return all;
  }
}

/** Runs a first process to its end, and gathers its output. */
export async function runBody(system: System, body: Body, options: RunOptions): Promise<RunResult> {
  const outputs = [new Collected(), new Collected()];
  const receivers = outputs.map(({ receive }) => receive);
  const { stdin, exited } = start(system, body, options, receivers, false);
  if (options.stdin !== undefined) stdin.write(options.stdin);
  stdin.end();
  const exit = await exited;
  const [stdoutBytes, stderrBytes] = outputs.map(({ bytes }) => bytes);
  const [stdout, stderr] = [stdoutBytes, stderrBytes].map((bytes) => decodeText(bytes, system.ccsid));
  return { ...exit, stdout, stderr, stdoutBytes, stderrBytes };
}

class Streamed {
  #controller: ReadableStreamDefaultController<Uint8Array> | undefined;

  readonly stream = new ReadableStream<Uint8Array>(
    {
      start: (controller) => {
        this.#controller = controller;
      },
      cancel: () => {
        this.#controller = undefined;
      },
    },
    { highWaterMark: 0, size: (bytes) => bytes.length },
  );

  /** Once the reader has cancelled, output is thrown away. */
  readonly receive: Receiver = (bytes) => {
    this.#controller?.enqueue(bytes);
    return -(this.#controller?.desiredSize ?? 0);
  };

  close(): void {
    this.#controller?.close();
  }
}

/** Starts a first process whose streams stay open to the caller. */
export function spawnBody(system: System, body: Body, options: SpawnOptions): GuestProcess {
  const outputs = [new Streamed(), new Streamed()];
  const receivers = outputs.map(({ receive }) => receive);
  const { launch, stdin, exited } = start(system, body, options, receivers, true);
  const close = (): void => {
    for (const output of outputs) output.close();
  };
  exited.then(close, close);
  return {
    pid: launch.root.pid,
    stdin,
    stdout: outputs[0].stream,
    stderr: outputs[1].stream,
    exited,
    kill(signal = "SIGTERM") {
      const number = typeof signal === "string" ? Signal[signal] : signal;
      if (!(Number.isInteger(number) && number > 0 && number < 256)) throw new OptionError(`${signal} is not a signal`);
      launch.root.signal(number);
    },
  };
}
