import { decodeText } from "@pase/ccsid";
import { bytesOf, type EndStatus, type Launch, type Observer, type Process } from "@pase/kernel";
import { printable, printableLine, type System } from "@pase/machine";
import type { Message } from "@pase/runtime";
import { receiverOf } from "../trace/ile-events.ts";
import { showEnd } from "../trace/kernel-events.ts";
import { OutputFile } from "../trace/output.ts";
import type { Tracer } from "../trace/tracer.ts";
import { AddressSpaces } from "./address-spaces.ts";
import { codePageOf } from "./bridge-details.ts";
import type { LogEntry } from "./data.ts";
import { pageOf } from "./html.ts";
import { Profile } from "./profile.ts";
import { Recorder } from "./recorder.ts";

const MOST_MESSAGES = 10_000;
const MOST_DIAGNOSTICS = 20;

function entryOf(message: Message): LogEntry {
  const { type, severity, sender } = message;
  return {
    ...{ type, severity, job: printableLine(sender.job.qualifiedName), id: printableLine(message.id) },
    ...{ from: printableLine(sender.program), to: printableLine(receiverOf(message)) },
    ...{ text: printableLine(message.text), help: printableLine(message.help) },
  };
}

const asWord = (text: string): string => (/^[\p{L}\d_./:=,+@%-]+$/u.test(text) ? text : JSON.stringify(text));

/** Gathers all that the page shows, and writes it when the run has ended. */
export class Report implements Observer {
  readonly #system: System;
  readonly #file: OutputFile;
  readonly #recorder: Recorder;
  readonly #addressSpaces = new AddressSpaces();
  readonly #profile: Profile;
  readonly #diagnostics: string[] = [];
  #command: string | undefined;
  #status: EndStatus | undefined;
  #processes = 0;

  constructor(system: System, tracer: Tracer, path: string) {
    this.#system = system;
    this.#file = new OutputFile("--report", path);
    this.#profile = new Profile(tracer);
    this.#recorder = new Recorder(this.#profile);
    tracer.meter = this.#profile;
    tracer.listeners.push(this.#recorder, this.#profile);
    for (const observer of [this, this.#addressSpaces, this.#profile]) system.kernel.observe(observer);
  }

  processStarted(): void {
    this.#processes++;
  }

  programStarted({ argv }: Process): void {
    this.#command ??= argv.map((word) => asWord(decodeText(bytesOf(word), this.#system.ccsid))).join(" ");
  }

  processEnded(process: Process, status: EndStatus): void {
    if (process === process.launch.root) this.#status = status;
  }

  addDiagnostic(text: string): void {
    if (this.#diagnostics.length < MOST_DIAGNOSTICS) this.#diagnostics.push(printable(text));
  }

  /** Returns whether it was written. */
  write(launch: Launch): boolean {
    const times = this.#profile.finish();
    const { bridge, ccsid } = this.#system;
    const { store, ccsids } = this.#recorder;
    const log = bridge.logOf(launch);
    const status = launch.failure ? undefined : this.#status;
    this.#file.write(
      pageOf({
        command: printableLine(this.#command ?? `pase ${process.argv[2]}`),
        ending: status ? showEnd(status) : "stopped by the emulator",
        succeeded: status?.kind === "exited" && status.code === 0,
        diagnostics: this.#diagnostics,
        processes: this.#processes,
        ccsids: { pase: ccsid, job: bridge.system.ccsid },
        codePages: Object.fromEntries([...ccsids].map((each) => [each, codePageOf(each)])),
        rows: store.finish(),
        addressSpaces: this.#addressSpaces.all,
        moreAddressSpaces: this.#addressSpaces.omitted,
        jobLog: log.slice(-MOST_MESSAGES).map(entryOf),
        moreMessages: Math.max(0, log.length - MOST_MESSAGES),
        times,
      }),
    );
    return this.#file.close();
  }
}
