/** Signals by name, and `kill`. */
import { type ByteString, kill, LAST_SIGNAL, Signal, type SignalName, signalName, type Task } from "@pase/kernel";
import { Failure, SIGNALLED } from "../failure.ts";
import { type Invocation, parseCount } from "../invocation.ts";

export const shortSignalName = (signal: number): string => signalName(signal).slice("SIG".length);

/** A number, or a name in either case, with or without its SIG. */
export function parseSignal(text: ByteString): number | undefined {
  if (/^\d+$/.test(text)) return Number(text) <= LAST_SIGNAL ? Number(text) : undefined;
  return Signal[`SIG${text.toUpperCase().replace(/^SIG/, "")}` as SignalName];
}

function takeSignal({ args }: Invocation): number {
  const option = /^-(?!-$)./.test(args[0] ?? "") ? args.shift() : "-TERM";
  const name = (option === "-s" ? args.shift() : option?.slice(1)) ?? "";
  const signal = parseSignal(name);
  if (signal === undefined) throw new Failure(`${name}: no such signal`);
  if (args[0] === "--") args.shift();
  return signal;
}

/** Only the shell knows the members of a job such as `%1`. */
export function sendSignals(call: Invocation, membersOf?: (job: ByteString) => number[]): Task<void> {
  if (call.args[0] === "-l") {
    const asked = call.args.slice(1).map((status) => parseCount(status) % SIGNALLED);
    return call.printLines((asked.length > 0 ? asked : Object.values(Signal)).map(shortSignalName));
  }
  const signal = takeSignal(call);
  return call.forEach(call.expect("[-s SIGNAL | -SIGNAL] PID... | -l [STATUS]", 1), (target) => {
    if (membersOf && target.startsWith("%")) {
      const { processes } = call.thread.kernel;
      for (const pid of membersOf(target)) if (processes.get(pid)) kill(call.thread.process, pid, signal);
    } else
      kill(call.thread.process, target.startsWith("-") ? -parseCount(target.slice(1)) : parseCount(target), signal);
  });
}
