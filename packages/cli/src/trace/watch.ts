/** What --trace, --trace-file and --report do. Nothing loads this without one of them. */
import { isExport } from "@pase/libc";
import type { System } from "@pase/machine";
import type { WatchFlags } from "../watch-options.ts";
import { traceCalls } from "./c-calls.ts";
import { traceIle } from "./ile-events.ts";
import { JsonTrace } from "./json-lines.ts";
import { traceKernel } from "./kernel-events.ts";
import { OutputFile, STANDARD_ERROR } from "./output.ts";
import { Selection } from "./selection.ts";
import { TextTrace } from "./text.ts";
import { Tracer } from "./tracer.ts";

export interface Watch {
  /** The emulator is about to write one of its own messages to standard error. */
  interrupt(): void;
  /** The run has ended. Throws `OptionError` if a file could not be written. */
  close(): void;
}

/** Call it before the system starts its first process. */
export function watch(system: System, { trace, traceFile, traceFormat }: WatchFlags): Watch {
  const { kernel, libraries } = system;
  const tracer = new Tracer();
  const selection = new Selection(trace ?? "", (name) => isExport(libraries.find(name)));
  const output = traceFile === undefined ? STANDARD_ERROR : new OutputFile("--trace-file", traceFile);
  const format = traceFormat ?? (/\.(jsonl?|ndjson)$/i.test(traceFile ?? "") ? "json" : "text");
  let firstPid: number | undefined;
  const text = format === "text" ? new TextTrace(output, selection, () => firstPid) : undefined;
  tracer.listeners.push(text ?? new JsonTrace(output, selection, kernel.clock));

  kernel.observe({ processStarted: ({ pid }) => (firstPid ??= pid) });
  kernel.observe(traceKernel(tracer));
  libraries.intercept(traceCalls(tracer, (name) => selection.hasFunction(name)));
  if (selection.has("ile") || selection.has("messages")) system.bridge.observe(traceIle(tracer));
  return {
    interrupt: () => output === STANDARD_ERROR && text?.interrupt(),
    close: () => output.close(),
  };
}
