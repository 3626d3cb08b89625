/** Turns what the kernel reports into notices. */
import {
  type ByteString,
  decodeUtf8,
  type EndStatus,
  type Image,
  type Module,
  type Observer,
  type Process,
  Signal,
  SignalCode,
  type SignalInfo,
  signalName,
} from "@pase/kernel";
import { quote } from "@pase/libc";
import { printableLine } from "@pase/machine";
import type { Notice } from "./events.ts";
import { hex } from "./ile-values.ts";
import type { Tracer } from "./tracer.ts";

type Account = Pick<Notice, "category" | "event" | "text" | "fields">;

function ofSignal({ signal, code, pid, status, address, value, messageKey }: SignalInfo): Account {
  const details = {
    si_code: Object.entries(SignalCode).find(([, each]) => each === code)?.[0] ?? code,
    si_pid: pid,
    si_status: signal === Signal.SIGCHLD ? status : undefined,
    si_addr: address === undefined ? undefined : hex(address),
    si_value: value === undefined ? undefined : hex(value),
    msgkey: messageKey || undefined,
  };
  const known = Object.entries(details).filter(([, each]) => each !== undefined);
  const listed = known.length === 0 ? "" : ` {${known.map(([name, each]) => `${name}=${each}`).join(", ")}}`;
  const name = signalName(signal);
  return {
    category: "signals",
    event: "signal",
    text: `--- ${name}${listed} ---`,
    fields: { signal: name, ...details },
  };
}

export const showEnd = (status: EndStatus): string =>
  status.kind === "exited" ? `exited with ${status.code}` : `killed by ${signalName(status.signal)}`;

function ofEnd(status: EndStatus): Account {
  const fields = status.kind === "exited" ? { status: status.code } : { signal: signalName(status.signal) };
  return { category: "signals", event: "exit", text: `+++ ${showEnd(status)} +++`, fields };
}

function ofModule({ memory, bits }: Image, { source, text, data, loader, dependencies }: Module): Account {
  const path = `${decodeUtf8(source.path)}${source.member && `(${source.member})`}`;
  const [textAt, dataAt] = [text, data].map(({ address }) => hex(memory.valueOf(address)));
  const imported = loader.symbols.filter((symbol) => symbol.imported);
  const builtIn = imported.filter(({ importFile }) => !dependencies[importFile]).length;
  const places = `text at ${textAt} (${text.size} bytes), data at ${dataAt} (${data.size} bytes)`;
  return {
    category: "loader",
    event: "load",
    text: `=== loaded ${printableLine(path)}, ${bits}-bit: ${places}, ${imported.length} imports (${builtIn} built in)`,
    fields: { path, bits, textAt, textSize: text.size, dataAt, dataSize: data.size, imports: imported.length, builtIn },
  };
}

const ofProgram = (argv: readonly ByteString[]): Account => ({
  category: "loader",
  event: "exec",
  text: `=== running [${argv.map(quote).join(", ")}]`,
  fields: { argv: argv.map(decodeUtf8) },
});

export function traceKernel(tracer: Tracer): Observer {
  const tell = ({ pid, running }: Process, account: Account, thread = running): void => {
    tracer.meter?.pause();
    tracer.notice({ ...account, pid, thread });
    tracer.meter?.resume();
  };
  return {
    processStarted({ parent, pid }) {
      const text = `=== started process ${pid}`;
      if (parent) tell(parent, { category: "loader", event: "fork", text, fields: { child: pid } });
    },
    programStarted: (process) => tell(process, ofProgram(process.argv)),
    moduleLoaded: (image, module) => tell(image.process, ofModule(image, module)),
    signalDelivered: (thread, info) => tell(thread.process, ofSignal(info), thread),
    processEnded(process, status) {
      tracer.meter?.pause();
      tracer.abandon(process.pid);
      tell(process, ofEnd(status));
    },
  };
}
