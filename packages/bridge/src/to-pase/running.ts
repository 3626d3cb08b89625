/** Starting and ending the PASE program of a job. */
import { encodeText } from "@pase/ccsid";
import {
  type ByteString,
  byteString,
  type EndStatus,
  ExitStatus,
  exec,
  isErrno,
  type Process,
  type Task,
  type Thread,
  waitUntil,
} from "@pase/kernel";
import {
  type Call,
  cString,
  type DataType,
  escapeMessage,
  type Task as IleTask,
  input,
  int4,
  optional,
  POINTER_SIZE,
  procedure,
  result,
  storage,
  uint4,
  usePointer,
  value,
} from "@pase/runtime";
import { Bridge } from "../bridge.ts";
import { threadOf } from "../jobs/entries.ts";
import { collect, deferringTo, mayStartChild } from "../jobs/hosting.ts";
import { startInJob } from "../jobs/membership.ts";
import { PaseProgram, PaseSide } from "../jobs/pase-side.ts";
import { ConvertedFile, STANDARD_DESCRIPTORS, usesDescriptors } from "../jobs/streams.ts";
import { observed } from "../to-ile/declare.ts";
import { isPaseCcsid } from "../to-ile/job.ts";
import { rethrowPassing } from "./entering.ts";

export interface Invocation {
  readonly path: string;
  readonly ccsid: number;
  readonly argv: readonly string[];
  readonly environment: readonly string[];
}

export function requireThread(call: Call): Thread {
  const thread = threadOf(call);
  if (!thread) throw escapeMessage("CPF9898", "PASE can be started only from a machine's own call");
  return thread;
}

/** The CCSID in which the job's descriptors carry what a PASE program reads and writes. */
function descriptorCcsid({ job }: Call, { kernel }: Thread, paseCcsid: number): number {
  if (!usesDescriptors(job, PaseSide.of(job))) return Bridge.of(kernel).ccsid;
  return job.environment.get("QIBM_PASE_DESCRIPTOR_STDIO") === "B" ? paseCcsid : job.defaultCcsid;
}

function* become(call: Call, thread: Thread, { path, ccsid, argv, environment }: Invocation): Task<number> {
  const { files } = thread.process;
  const { emit } = Bridge.of(thread.kernel);
  const outer = descriptorCcsid(call, thread, ccsid);
  const encode = (text: string): ByteString => {
    const [from, output] = [call.job.defaultCcsid, encodeText(text, ccsid)];
    emit?.({ kind: "conversion", through: call.name, from, to: ccsid, input: encodeText(text, from), output });
    return byteString(output);
  };
  files.ccsid = ccsid;
  try {
    for (const fd of outer === ccsid ? [] : STANDARD_DESCRIPTORS) {
      files.descriptors.set(fd, new ConvertedFile(files.descriptors.get(fd), ccsid, outer));
    }
    // Observers are not told of the environment, which may hold the host's secrets.
    const variables = environment.map((text) => byteString(encodeText(text, ccsid)));
    return yield* exec(thread, encode(path), argv.map(encode), variables);
  } catch (error) {
    if (!isErrno(error)) throw error;
    call.send("*DIAG", { id: "CPF9897", data: [error.message] });
    return ExitStatus.notFound;
  }
}

function* reap(thread: Thread, side: PaseSide, process: Process): Task<EndStatus> {
  const status = yield* collect(thread, process);
  if (side.program?.process === process) side.program = undefined;
  return status ?? (process.unreported as EndStatus);
}

/** Runs a program until it ends or, giving undefined, returns without exiting. */
export function* runPase(call: Call, invocation: Invocation): IleTask<EndStatus | undefined> {
  const { job, group } = call;
  const side = PaseSide.of(job);
  const thread = requireThread(call);
  if (side.program) throw escapeMessage("CPFB9C7");
  if (!isPaseCcsid(invocation.ccsid)) throw escapeMessage("CPFB9C3", invocation.ccsid);
  if (!STANDARD_DESCRIPTORS.every((fd) => thread.process.files.descriptors.find(fd))) throw escapeMessage("CPFB9C8");
  if (!mayStartChild(thread.process)) {
    call.send("*DIAG", { id: "CPF9898", data: ["The machine has as many processes as it may have"] });
    throw escapeMessage("CPFB9C0", invocation.path);
  }
  const process = startInJob(thread.process, (child) => become(call, child, invocation));
  const pase = new PaseProgram(process, job.defaultCcsid, call);
  side.program = pase;
  const options = { reason: `waiting for ${invocation.path}`, queues: [pase.changed], onSignal: "resume" as const };
  const running = waitUntil(() => pase.hasReturned || !process.isAlive, options);
  const crossing = { to: "pase" as const, through: call.name, target: invocation.path };
  yield* observed({ bridge: Bridge.of(thread.kernel) }, crossing, () => deferringTo(thread, process, running));
  if (pase.hasReturned) {
    group.cleanups.push(() => side.endProgram(pase));
    return undefined;
  }
  const status = yield* reap(thread, side, process);
  rethrowPassing(pase);
  if (!process.hasExecuted) throw escapeMessage("CPFB9C0", invocation.path);
  return status;
}

/** `const char *const *`. A JavaScript caller's strings are stored after the pointers to them. */
const stringList: DataType<string[], readonly string[]> = {
  name: "stringList",
  size: POINTER_SIZE,
  measure: (strings, ccsid) =>
    (strings.length + 1) * POINTER_SIZE + encodeText(`${strings.join("\0")}\0`, ccsid).length,
  read(at, encoding) {
    const strings: string[] = [];
    for (let next = at.readPointer(); next; next = at.plus(strings.length * POINTER_SIZE).readPointer()) {
      strings.push(cString().read(usePointer(next, "space"), encoding));
    }
    return strings;
  },
  write(at, strings, { ccsid }) {
    let text = at.plus((strings.length + 1) * POINTER_SIZE);
    for (const [index, string] of strings.entries()) {
      const bytes = encodeText(`${string}\0`, ccsid);
      text.write(bytes);
      at.plus(index * POINTER_SIZE).writePointer(text);
      text = text.plus(bytes.length);
    }
  },
};

const [RUN_ERROR, RETURN_NOEXIT] = [-1, -2];
/** In the status that ILE's `waitpid` gives, this marks the low half as a signal and not an exit code. */
const SIGNALED = 0x1_0000;

export const Qp2RunPase = procedure(
  {
    path: input(cString()),
    symbolName: optional(input(storage)),
    symbolData: optional(input(storage)),
    symbolDataLength: optional(value(uint4)),
    ccsid: value(int4),
    argv: optional(input(stringList)),
    environment: optional(input(stringList)),
    result: result(int4),
  },
  function* ({ path, symbolName, ccsid, argv, environment = [] }, call) {
    if (symbolName) throw escapeMessage("CPFB9CB");
    if (!argv) return { result: RUN_ERROR };
    const status = yield* runPase(call, { path, ccsid, argv, environment });
    if (!status) return { result: RETURN_NOEXIT };
    return { result: status.kind === "exited" ? status.code : SIGNALED | status.signal };
  },
  { summary: "Runs a PASE program in this job." },
);

export const Qp2EndPase = procedure(
  { result: result(int4) },
  function* (_, call) {
    const side = PaseSide.of(call.job);
    const pase = side.program;
    const thread = threadOf(call);
    if (pase && (!pase.hasReturned || thread?.process === pase.process)) return { result: -1 };
    if (pase) side.endProgram(pase);
    if (pase && thread) yield* collect(thread, pase.process);
    return { result: 0 };
  },
  { summary: "Ends a PASE program that has returned without exiting." },
);
