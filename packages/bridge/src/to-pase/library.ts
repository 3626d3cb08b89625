/** The procedures of QP2USER that ask a running PASE program for something, most of them through its C library. */
import { codeSetOf, convert, decodeText } from "@pase/ccsid";
import { Register, Signal, type SignalName, type Task } from "@pase/kernel";
import {
  type Call,
  clearErrno,
  failWith,
  type Task as IleTask,
  input,
  int4,
  optional,
  output,
  pointer,
  procedure,
  result,
  type SpacePointer,
  staticString,
  storage,
  uint4,
  uint8,
  value,
} from "@pase/runtime";
import { type PaseEntry, threadOf } from "../jobs/entries.ts";
import { type PaseProgram, PaseSide } from "../jobs/pase-side.ts";
import { Teraspace } from "../storage/teraspace.ts";
import { observed } from "../to-ile/declare.ts";
import { callFunction, inPase, Outcome, type PaseWork, Refusal } from "./entering.ts";

/** Calls a function of the C library. Bytes are passed as a string on the stack; there may be one such argument. */
function* callLibrary(entry: PaseEntry, name: string, ...args: (bigint | Uint8Array)[]): Task<bigint> {
  const { image, memory, cpu, bits } = entry.thread;
  const room = (args.find((each) => each instanceof Uint8Array)?.length ?? 0) + 1;
  const call = () =>
    callFunction(entry, image.symbolAddress(name), { room }, (_, text) => {
      for (const [index, each] of args.entries()) {
        cpu.setGpr(Register.firstArgument + index, typeof each === "bigint" ? each : memory.valueOf(text));
        if (typeof each !== "bigint") memory.write(text, Uint8Array.from([...each, 0]));
      }
    });
  yield* observed(entry, { to: "pase", through: (entry.caller as Call).name, target: name }, call) as Task<void>;
  return BigInt.asUintN(bits, cpu.gpr(Register.result));
}

/** ILE's errno is zero unless PASE could not be reached, so that the caller knows which errno to read. */
function* ask<Result>(call: Call, failure: Result, work: PaseWork<Result>): IleTask<Result> {
  clearErrno(call);
  const outcome = yield* inPase(call, work);
  if (!(outcome instanceof Refusal)) return outcome;
  return failWith(call, outcome.outcome === Outcome.terminating ? "ETERM" : "EPERM", failure);
}

/** Undefined, with ILE's errno set, when the CCSID is not known. */
function toPaseCcsid(
  { thread, job, bridge, caller }: PaseEntry,
  text: SpacePointer,
  ccsid: number,
): Uint8Array | undefined {
  const [from, to, input] = [ccsid || job.defaultCcsid, thread.process.files.ccsid, text.readString()];
  if (!codeSetOf(from)) return failWith(caller as Call, "EINVAL", undefined);
  const output = convert(input, from, to);
  bridge.emit?.({ kind: "conversion", through: (caller as Call).name, from, to, input, output });
  return output;
}

const WITH_ADDRESS = { address: optional(output(uint8)), result: result(pointer) };
type Located = { address?: bigint; result: SpacePointer | null };

const located = ({ teraspace }: PaseEntry, address: bigint): Located =>
  address === 0n ? { result: null } : { address, result: teraspace.atValue(address) };

export const Qp2dlopen = procedure(
  { path: optional(input(storage)), flags: value(int4), ccsid: value(int4), result: result(uint8) },
  ({ path, flags, ccsid }, call) =>
    ask(call, { result: 0n }, function* (entry) {
      const name = path ? toPaseCcsid(entry, path, ccsid) : 0n;
      return { result: name === undefined ? 0n : yield* callLibrary(entry, "dlopen", name, BigInt(flags >>> 0)) };
    }),
  { summary: "Loads a PASE module." },
);

export const Qp2dlsym = procedure(
  { id: value(uint8), name: input(storage), ccsid: value(int4), ...WITH_ADDRESS },
  ({ id, name, ccsid }, call) =>
    ask<Located>(call, { result: null }, function* (entry) {
      const symbol = toPaseCcsid(entry, name, ccsid);
      return located(entry, symbol ? yield* callLibrary(entry, "dlsym", id, symbol) : 0n);
    }),
  { summary: "Finds an export of a PASE module." },
);

export const Qp2dlclose = procedure(
  { id: value(uint8), result: result(int4) },
  ({ id }, call) =>
    ask(call, { result: -1 }, function* (entry) {
      return { result: (yield* callLibrary(entry, "dlclose", id)) === 0n ? 0 : -1 };
    }),
  { summary: "Unloads a PASE module." },
);

export const Qp2dlerror = procedure(
  { result: result(pointer) },
  (_, call) =>
    ask<Located>(call, { result: null }, function* (entry) {
      const text = entry.teraspace.atValue(yield* callLibrary(entry, "dlerror"))?.readString();
      return {
        result: text ? staticString(call, "Qp2dlerror", decodeText(text, entry.thread.process.files.ccsid)) : null,
      };
    }),
  { summary: "Says why the last of the dynamic loading functions failed." },
);

export const Qp2malloc = procedure(
  { size: value(uint8), ...WITH_ADDRESS },
  ({ size }, call) =>
    ask<Located>(call, { result: null }, function* (entry) {
      return located(entry, size >> BigInt(entry.thread.bits) ? 0n : yield* callLibrary(entry, "malloc", size));
    }),
  { summary: "Allocates from the PASE heap." },
);

export const Qp2free = procedure(
  { block: value(pointer), result: result(int4) },
  ({ block }, call) =>
    ask(call, { result: -1 }, function* (entry) {
      if (block && block.space !== entry.teraspace) return { result: failWith(call, "EPERM", -1) };
      yield* callLibrary(entry, "free", block?.address ?? 0n);
      return { result: 0 };
    }),
  { summary: "Frees what came from the PASE heap." },
);

function running({ job }: Call): PaseProgram | undefined {
  const { program } = PaseSide.of(job);
  return program?.process.isAlive ? program : undefined;
}

export const Qp2errnop = procedure(
  { result: result(pointer) },
  (_, call) => {
    const threads = running(call)?.process.image?.threads ?? [];
    const thread = threads.find((each) => each === threadOf(call)) ?? threads[0];
    return { result: thread ? Teraspace.of(thread.image).at(thread.errnoAddress) : null };
  },
  { summary: "Points to the PASE errno of this thread." },
);

export const Qp2ptrsize = procedure(
  { result: result(uint4) },
  (_, call) => ({ result: running(call)?.process.image?.memory.pointerSize ?? 0 }),
  { summary: "Gives the size of a pointer in the job's PASE program." },
);

export const Qp2paseCCSID = procedure(
  { result: result(int4) },
  (_, call) => ({ result: running(call)?.process.files.ccsid ?? 0 }),
  { summary: "Gives the PASE CCSID." },
);

export const Qp2jobCCSID = procedure(
  { result: result(int4) },
  (_, call) => ({ result: running(call)?.jobCcsid ?? 0 }),
  {
    summary: "Gives the job's default CCSID, as of the last time that the PASE CCSID was set.",
  },
);

/** ILE's signals by number. Those that AIX lacks are left out. */
const ILE_SIGNALS: Readonly<Record<number, SignalName>> = {
  ...{ 1: "SIGABRT", 2: "SIGFPE", 3: "SIGILL", 4: "SIGINT", 5: "SIGSEGV", 6: "SIGTERM", 7: "SIGUSR1", 8: "SIGUSR2" },
  ...{ 9: "SIGIO", 12: "SIGKILL", 13: "SIGPIPE", 14: "SIGALRM", 15: "SIGHUP", 16: "SIGQUIT", 17: "SIGSTOP" },
  ...{ 18: "SIGTSTP", 19: "SIGCONT", 21: "SIGTTIN", 22: "SIGTTOU", 23: "SIGURG", 24: "SIGIO", 32: "SIGBUS" },
  ...{ 33: "SIGDANGER", 34: "SIGPRE", 35: "SIGSYS", 36: "SIGTRAP", 37: "SIGPROF", 38: "SIGVTALRM", 39: "SIGXCPU" },
  ...{ 40: "SIGXFSZ", 41: "SIGWINCH" },
};
const ILE_SIGCHLD = 20;
const LAST_SIGNAL = 63;

export const Qp2SignalPase = procedure(
  { signal: value(int4), result: result(int4) },
  ({ signal }, { job }) => {
    const process = PaseSide.of(job).program?.process;
    const number = signal < 0 ? -signal : Signal[ILE_SIGNALS[signal]];
    if (!process) return { result: Outcome.environmentError };
    if (!process.isAlive) return { result: Outcome.terminating };
    if (signal === ILE_SIGCHLD) return { result: Outcome.normal };
    if (!(number <= LAST_SIGNAL)) return { result: Outcome.argumentError };
    process.signal(number);
    return { result: Outcome.normal };
  },
  { summary: "Sends a signal to the job's PASE program." },
);
