import { encodeText } from "@pase/ccsid";
import { EndReason } from "../calls/activation.ts";
import { Termination } from "../calls/conditions.ts";
import { procedure, variable } from "../calls/declarations.ts";
import { input, optional, output, result, value } from "../calls/parameters.ts";
import { runCommand } from "../cl/run.ts";
import { structure } from "../data/composite.ts";
import { char, cString } from "../data/text.ts";
import { bytes, int4, pointer, procedurePointer, uint2, uint4 } from "../data/types.ts";
import { SpacePointer, usePointer } from "../storage/pointers.ts";
import { failWith, staticString } from "./errno.ts";
import { int, routine } from "./routine.ts";

const text = input(cString());
const FAILED_COMMAND = "_EXCP_MSGID";

const getenv = routine({ name: text }, pointer, ({ name }, call) => {
  const found = call.job.environment.get(name);
  return found === undefined ? failWith(call, "ENOENT", null) : staticString(call, `$${name}`, found);
});

const putenv = routine({ setting: text }, int4, ({ setting }, call) => {
  const [, name, content] = /^([^\s=]+)=(.*)$/s.exec(setting) ?? [];
  if (name === undefined) return failWith(call, "EINVAL", -1);
  call.job.environment.set(name, content);
  return 0;
});

export const ENVIRONMENT_ROUTINES = {
  getenv,
  putenv,
  Qp0zDltEnv: routine({ name: optional(text) }, int4, ({ name }, call) => {
    if (name === undefined) call.job.environment.clear();
    return name === undefined || call.job.environment.delete(name) ? 0 : failWith(call, "ENOENT", -1);
  }),
  [FAILED_COMMAND]: variable(cString(8)),
  system: procedure({ command: optional(text), result: result(int4) }, function* ({ command }, call) {
    if (!command) return { result: -1 };
    const failure = yield* call.monitor(runCommand(call, command));
    const id = call.program?.is("*SRVPGM") && call.group.activate(call.program).find(FAILED_COMMAND);
    if (failure && id instanceof SpacePointer) cString(8).write(id, failure.id, call.job.encoding);
    return { result: failure ? 1 : 0 };
  }),
  exit: procedure({ status: int }, ({ status }, call) => {
    call.group.userReturnCode = status;
    call.job.userReturnCode = status;
    throw new Termination(call.controlBoundary, EndReason.exitVerb);
  }),
  abort: procedure({}, (_, call) => {
    throw new Termination(call.controlBoundary, EndReason.exitVerb + EndReason.abnormal);
  }),
  atexit: routine({ exit: value(procedurePointer) }, int4, ({ exit }, call) => {
    const target = usePointer(exit, "procedure");
    call.group.exits.push(function* ({ reason }, caller) {
      if ((reason & EndReason.abnormal) === 0) yield* caller.invokeWith(target, { places: [] });
    });
    return 0;
  }),
  time: procedure({ now: optional(output(int4)), result: result(int4) }, (_, { job }) => {
    const now = Math.floor(job.system.now() / 1000) | 0;
    return { now, result: now };
  }),
  puts: procedure({ line: text, result: result(int4) }, function* ({ line }, { job }) {
    yield* job.streams.write(1, encodeText(`${line}\n`, job.defaultCcsid));
    return { result: line.length + 1 };
  }),
};

export const STAT = structure({
  ...{ mode: uint4, inode: uint4, links: uint2, reserved: bytes(2), uid: uint4, gid: uint4, size: int4 },
  ...{ accessed: int4, modified: int4, changed: int4, device: uint4, blockSize: uint4, allocated: uint4 },
  ...{ objectType: char(10), terminator: bytes(2), codePage: uint2, ccsid: uint2, rest: bytes(64) },
});

const [BLOCK_SIZE, LARGEST_SIZE] = [4096, 2 ** 31 - 1];

/** It is how ILE code learns the CCSID of a file. */
export const stat = procedure({ path: text, status: output(STAT), result: result(int4) }, ({ path }, call) => {
  const { streamFiles } = call.job;
  if (!streamFiles) return { result: failWith(call, "ENOENT", -1) };
  try {
    const { isDirectory, size, links, accessed, modified, changed, ...same } = streamFiles.status(path);
    if (size > LARGEST_SIZE) return { result: failWith(call, "EOVERFLOW", -1) };
    const times = { accessed: accessed | 0, modified: modified | 0, changed: changed | 0 };
    const sizes = {
      size,
      blockSize: BLOCK_SIZE,
      allocated: Math.ceil(size / BLOCK_SIZE) * BLOCK_SIZE,
      links: Math.min(links, 0xffff),
    };
    const blanks = { device: 0, terminator: new Uint8Array(2), rest: new Uint8Array(64) };
    return {
      result: 0,
      status: {
        ...same,
        ...times,
        ...sizes,
        ...blanks,
        objectType: isDirectory ? "*DIR" : "*STMF",
        codePage: same.ccsid,
      },
    };
  } catch (error) {
    if (!(error instanceof Error && "code" in error)) throw error;
    return { result: failWith(call, String(error.code), -1) };
  }
});
