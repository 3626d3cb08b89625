/** What --trace and --report do. Nothing loads this without one of them. */
import type { Launch } from "@pase/kernel";
import { isExport } from "@pase/libc";
import type { System } from "@pase/machine";
import type { WatchFlags } from "../watch-options.ts";
import { traceCalls } from "./c-calls.ts";
import { traceIle } from "./ile-events.ts";
import { JsonTrace } from "./json-lines.ts";
import { traceKernel } from "./kernel-events.ts";
import { type Output, OutputFile, STANDARD_ERROR } from "./output.ts";
import { Selection } from "./selection.ts";
import { TextTrace } from "./text.ts";
import { Tracer } from "./tracer.ts";

export interface Watch {
  /** The emulator is about to write one of its own messages to standard error. */
  diagnose(text: string): void;
  /** The run has ended. Returns whether all was written, and says why if it was not. */
  close(launch: Launch): boolean;
}

interface Trace {
  readonly selection: Selection;
  readonly output: Output;
  readonly listener: TextTrace | JsonTrace;
}

function traceFor({ kernel, libraries }: System, { trace, traceFile, traceFormat }: WatchFlags): Trace | undefined {
  if ((trace ?? traceFile ?? traceFormat) === undefined) return undefined;
  const selection = new Selection(trace ?? "", (name) => isExport(libraries.find(name)));
  const output = traceFile === undefined ? STANDARD_ERROR : new OutputFile("--trace-file", traceFile);
  const isJson = traceFormat ? traceFormat === "json" : /\.(jsonl?|ndjson)$/i.test(traceFile ?? "");
  if (isJson) return { selection, output, listener: new JsonTrace(output, selection, kernel.clock) };
  let firstPid: number | undefined;
  kernel.observe({ processStarted: ({ pid }) => (firstPid ??= pid) });
  return { selection, output, listener: new TextTrace(output, selection, () => firstPid) };
}

/** Call it before the system starts its first process. */
export async function watch(system: System, flags: WatchFlags): Promise<Watch> {
  const tracer = new Tracer();
  const trace = traceFor(system, flags);
  // A report takes everything, whatever the trace beside it leaves out.
  const selection = flags.report === undefined ? trace?.selection : undefined;
  if (trace) tracer.listeners.push(trace.listener);
  system.kernel.observe(traceKernel(tracer));
  system.libraries.intercept(traceCalls(tracer, (name) => selection?.hasFunction(name) ?? true));
  if (!selection || selection.has("ile") || selection.has("messages")) system.bridge.observe(traceIle(tracer));
  const report =
    flags.report === undefined
      ? undefined
      : new (await import("../report/report.ts")).Report(system, tracer, flags.report);
  return {
    diagnose(text) {
      if (trace?.output === STANDARD_ERROR && trace.listener instanceof TextTrace) trace.listener.interrupt();
      report?.addDiagnostic(text);
    },
    close(launch) {
      const outcomes = [trace?.output.close(), report?.write(launch)];
      return !outcomes.includes(false);
    },
  };
}
