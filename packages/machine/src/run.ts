import { decodeText, encodeText } from "@pase/ccsid";
import { InputFeed, type Launch, OutputSink, Signal, signalName, type Task, type Thread } from "@pase/kernel";
import { check, DATA, OptionError, shown } from "./checks.ts";
import type { RunOptions, SpawnOptions } from "./options.ts";
import { Gathered, type Receiver, Streamed } from "./output.ts";
import { diagnostic } from "./printable.ts";
import { conclude } from "./program.ts";
import { type Exit, type GuestProcess, MockError, type RunResult } from "./results.ts";
import type { System } from "./system.ts";

export type Body = (thread: Thread) => Task<number>;

const DEFAULT_MAX_OUTPUT = 256 * 2 ** 20;

interface Started {
  launch: Launch;
  stdin: GuestProcess["stdin"];
  exited: Promise<Exit>;
}

/** Starts a first process, with its input open and its output going to `outputs`. */
export function start(
  system: System,
  body: Body,
  options: SpawnOptions,
  outputs: Receiver[],
  openEnded: boolean,
): Started {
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
    const { reason: stopped, message = "", cause } = launch.failure ?? {};
    if (stopped === "aborted") throw signal?.reason;
    if (stopped === "mock") throw new MockError(message, cause);
    const exit = { exitCode, jobLog: system.jobLogOf(launch) };
    if (stopped) return { ...exit, stopped };
    return status.kind === "killed" ? { ...exit, signal: signalName(status.signal) } : exit;
  });
  let isEnded = false;
  const stdin = {
    write(data: string | Uint8Array): void {
      check("stdin.write: the data", data, DATA);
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

/** Runs a first process to its end, and gathers its output. */
export async function runBody(system: System, body: Body, options: RunOptions): Promise<RunResult> {
  const outputs = [new Gathered(), new Gathered()];
  const receivers = outputs.map(({ receive }) => receive);
  const { stdin, exited } = start(system, body, options, receivers, false);
  if (options.stdin !== undefined) stdin.write(options.stdin);
  stdin.end();
  const exit = await exited;
  const [stdoutBytes, stderrBytes] = outputs.map(({ bytes }) => bytes);
  const [stdout, stderr] = [stdoutBytes, stderrBytes].map((bytes) => decodeText(bytes, system.ccsid));
  return { ...exit, stdout, stderr, stdoutBytes, stderrBytes };
}

/** Starts a first process whose streams stay open to the caller. */
export function spawnBody(system: System, body: Body, options: SpawnOptions): GuestProcess {
  const outputs = [new Streamed(system.ccsid), new Streamed(system.ccsid)];
  const receivers = outputs.map(({ receive }) => receive);
  const { launch, stdin, exited } = start(system, body, options, receivers, true);
  const close = (): void => {
    for (const output of outputs) output.close();
  };
  exited.then(close, close);
  return {
    pid: launch.root.pid,
    stdin,
    stdout: outputs[0].output,
    stderr: outputs[1].output,
    exited,
    kill(signal = "SIGTERM") {
      const number = typeof signal === "string" ? Signal[signal] : signal;
      if (!(Number.isInteger(number) && number > 0 && number < 256)) {
        throw new OptionError(`kill: ${shown(signal)} is not a signal. Give a name such as "SIGINT", or AIX's number`);
      }
      launch.root.signal(number);
    },
  };
}
