/** The call stack entries at which a kernel thread enters ILE. */
import type { Address, SavedRegisters } from "@pase/emulator";
import type { GuestThread, Local, Process, Thread } from "@pase/kernel";
import { type ActivationGroup, Call, type Job } from "@pase/runtime";
import { Bridge } from "../bridge.ts";
import { Teraspace } from "../storage/teraspace.ts";
import { jobOf } from "./membership.ts";
import { PaseProgram, PaseSide } from "./pase-side.ts";

const NO_ARGUMENTS = { places: [] };

export class ThreadEntry<T extends Thread = Thread> extends Call {
  readonly thread: T;
  readonly bridge: Bridge;

  constructor(thread: T, group: ActivationGroup, caller: Call | undefined, target: Call["target"]) {
    super(group, caller, target, NO_ARGUMENTS);
    this.thread = thread;
    this.bridge = Bridge.of(thread.kernel);
  }
}

/** The procedure of QP2USER that runs PASE code: the apparent caller of all that the code calls. */
export class PaseEntry extends ThreadEntry<GuestThread> {
  override takesUnhandled = true;
  readonly pase: PaseProgram;
  readonly teraspace: Teraspace;
  /** In a procedure that ILE code has called, the registers that it began with. `_RETURN` goes back to them. */
  callback: { registers: SavedRegisters; stackPointer: Address; hasReturned: boolean } | undefined;

  constructor(thread: GuestThread, pase: PaseProgram, caller: Call) {
    const program = caller.job.system.qsys.find("QP2USER", "*SRVPGM");
    super(thread, (pase.starter ?? caller).group, caller, { name: "PASE", program });
    this.pase = pase;
    this.teraspace = Teraspace.of(thread.image);
  }
}

/** The start of the call stack of a thread that runs no PASE code. */
export function hostEntry(thread: Thread, job: Job = jobOf(thread.process)): ThreadEntry {
  const entry = new ThreadEntry(thread, job.defaultGroup, undefined, { name: "QCMD" });
  entry.monitored = [""];
  return entry;
}

/** A program that ILE code did not start stands where QP2SHELL2 or QP2FORK would have started it. */
function standIn(job: Job, process: Process): Call {
  const name = process === process.launch.root ? "QP2SHELL2" : "QP2FORK";
  return new Call(job.defaultGroup, job.newStack(), { name }, NO_ARGUMENTS);
}

function firstEntry(thread: GuestThread): PaseEntry {
  const { process } = thread;
  const job = jobOf(process);
  const side = PaseSide.of(job);
  if (side.program?.process !== process)
    side.program = new PaseProgram(process, side.inheritedCcsid ?? job.defaultCcsid);
  return new PaseEntry(thread, side.program, side.program.starter ?? standIn(job, process));
}

/** The newest PASE entry of a thread. The child of a `fork` has none of its parent's. */
export const NEWEST: Local<Thread, { entry?: PaseEntry }> = { create: () => ({}) };

export function entryOf(thread: GuestThread): PaseEntry {
  const newest = thread.local(NEWEST);
  newest.entry ??= firstEntry(thread);
  return newest.entry;
}

/** The kernel thread that runs an entry. There is none for a call that was made outside the machine's scheduler. */
export function threadOf(call: Call): Thread | undefined {
  for (const entry of call.stack()) if (entry instanceof ThreadEntry) return entry.thread;
  return undefined;
}

/** The ILE call stack of a thread, newest first. A `PaseEntry` stands for a run of PASE frames. */
export function ileStackOf(thread: Thread): Call[] {
  let newest: Call | undefined = thread.local(NEWEST).entry;
  while (newest?.callee) newest = newest.callee;
  return newest ? [...newest.stack()] : [];
}
