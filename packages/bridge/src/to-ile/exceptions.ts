/** What an ILE exception is to a PASE program, and what a PASE fault is to ILE. */
import {
  callGuest,
  exitProcess,
  FatalError,
  type Fault,
  type GuestThread,
  Signal,
  signalName,
  type Task,
} from "@pase/kernel";
import {
  Call,
  EndReason,
  EscapeMessage,
  hexAddress,
  IleErrno,
  type Message,
  messageLine,
  Termination,
  Unwind,
} from "@pase/runtime";
import { entryOf, type PaseEntry } from "../jobs/entries.ts";

/** IBM's mapping. ILE C raises SIGOTHER for any other message; AIX has none, so that is SIGILL here. */
const SIGNALS: readonly [ids: RegExp, signal: number][] = [
  [/^MCH12(0[1-46-9]|1[0-5]|2[1-4])$/, Signal.SIGFPE],
  [/^MCH(0201|060[1-6]|080[1-3]|100[13]|360[12])$/, Signal.SIGSEGV],
];

export const signalFor = (id: string): number => SIGNALS.find(([ids]) => ids.test(id))?.[1] ?? Signal.SIGILL;

const ESCAPED_STATUS = 1;

/** Real PASE takes its standard output for a terminal, so a program's lines are out before the other side writes. */
export function flushStreams(thread: GuestThread): Task<void> {
  return callGuest(thread, thread.image.symbolAddress("fflush"), [0]);
}

function signal({ thread }: PaseEntry, message: Message): void {
  const number = signalFor(message.id);
  if (thread.process.actions.get(number).handler === "default") {
    const advice = message.id === "CEE9901" ? "The job log has the messages that led to it: see --joblog." : undefined;
    throw new FatalError(
      `got an exception (${signalName(number)}): ${messageLine(message)}`,
      { signal: number },
      advice,
    );
  }
  thread.signal(number, { messageKey: message.key });
}

/** Ends the program, because control is going to an entry older than PASE's. */
function* passThrough({ thread, pase, job }: PaseEntry, error: unknown): Task<never> {
  yield* flushStreams(thread);
  pase.passingThrough = error;
  if (pase.starter || error instanceof Unwind) return yield* exitProcess(thread, 0);
  if (error instanceof EscapeMessage) {
    throw new FatalError(`was ended by an escape message to its caller: ${error.message}`, { status: ESCAPED_STATUS });
  }
  if ((error as Termination).reason & EndReason.abnormal) {
    throw new FatalError("was ended abnormally by ILE code (SIGABRT)", { signal: Signal.SIGABRT });
  }
  return yield* exitProcess(thread, job.userReturnCode);
}

/** Deals with whatever ended a call to ILE. If this returns, the call fails with EUNKNOWN. */
export function* takeException(entry: PaseEntry, error: unknown, raisesSignal: boolean): Task<void> {
  if (error instanceof Termination || error instanceof Unwind) return yield* passThrough(entry, error);
  if (!(error instanceof EscapeMessage)) throw error;
  const message = error.send(entry, entry);
  if (message.queue instanceof Call && message.queue.depth < entry.depth) return yield* passThrough(entry, error);
  message.isHandled = true;
  entry.thread.errno = IleErrno.EUNKNOWN;
  if (raisesSignal) signal(entry, message);
}

function logException(thread: GuestThread, id: string, ...data: string[]): number {
  const entry = entryOf(thread);
  return entry.job.send("*ESCAPE", { id, data }, entry, entry).key;
}

/** Puts the message that stands for a fault in the job log, and gives its key, or 0 if none does. */
export function logFault(thread: GuestThread, { info, description }: Fault): number {
  const what = `${thread.process.name} ${description}`;
  if (info.signal === Signal.SIGSEGV) return logException(thread, "MCH0601", what);
  return info.signal === Signal.SIGILL ? logException(thread, "MCH3203", what) : 0;
}

export function logUnsupported(thread: GuestThread, name: string): number {
  return logException(thread, "MCH3204", name, hexAddress(thread.cpu.lr));
}
