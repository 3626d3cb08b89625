/** `Qp2CallPase`: from an argument list in ILE storage to the registers and stack of a PASE function. */
import type { Address, Cpu } from "@pase/emulator";
import { ARGUMENT_REGISTERS, alignUp, Register, type Task } from "@pase/kernel";
import {
  type Call,
  type DataType,
  EscapeMessage,
  float8,
  type Task as IleTask,
  type Inputs,
  input,
  int2,
  int4,
  optional,
  POINTER_SIZE,
  procedure,
  result,
  SpacePointer,
  storage,
  uint4,
  uint8,
  usePointer,
  value,
} from "@pase/runtime";
import type { ListField } from "../events.ts";
import type { PaseEntry } from "../jobs/entries.ts";
import { observed } from "../to-ile/declare.ts";
import { callFunction, inPase, Outcome, Refusal } from "./entering.ts";

/** The types of arguments and results, each with its size and the only width that allows it. */
const TYPES: Readonly<Record<number, { name: string; size: number; bits?: 32 | 64 }>> = {
  [-1]: { name: "WORD", size: 4, bits: 32 },
  [-2]: { name: "DWORD", size: 8, bits: 64 },
  [-3]: { name: "FLOAT32", size: 4 },
  [-4]: { name: "FLOAT64", size: 8 },
  [-5]: { name: "PTR32", size: 4, bits: 32 },
  [-6]: { name: "PTR64", size: 8, bits: 64 },
};
const [DWORD, FLOAT32, FLOAT64] = [-2, -3, -4];
const TO_STACK = 0x0fff_0000n;
const OFFSET_BITS = 0xffffn;
const MOST_ARGUMENTS = 400;
const LAST_FLOAT_REGISTER = 13;
/** The back chain, CR, LR, two reserved words and the TOC pointer come before the arguments. */
const LINK_SLOTS = 6;

/** QP2_ARG_ values, and the QP2_ARG_END after them. */
const signatureList: DataType<number[], readonly number[]> = {
  name: "signature",
  size: int2.size,
  measure: (types) => (types.length + 1) * int2.size,
  read(at, encoding) {
    const types: number[] = [];
    for (let type = int2.read(at, encoding); type !== 0 && types.length <= MOST_ARGUMENTS; ) {
      type = int2.read(at.plus(types.push(type) * int2.size), encoding);
    }
    return types;
  },
  write(at, types, encoding) {
    for (const [index, type] of [...types, 0].entries()) int2.write(at.plus(index * int2.size), type, encoding);
  },
};

const PARAMETERS = {
  target: input(storage),
  arglist: optional(input(storage)),
  signature: input(signatureList),
  resultType: value(int2),
  buffer: optional(input(storage)),
};

type Request = Inputs<typeof PARAMETERS> & { bufferLength?: number };

function layOut(signature: readonly number[], bits: 32 | 64): ListField[] | undefined {
  if (signature.length > MOST_ARGUMENTS) return undefined;
  if (signature.some((type) => type < 0 && (!TYPES[type] || (TYPES[type].bits ?? bits) !== bits))) return undefined;
  let end = 0;
  return signature.map((type) => {
    const [offset, size] = [end, TYPES[type]?.size ?? type];
    end += alignUp(size, bits / 8);
    return { type: type > 0 ? String(type) : `QP2_ARG_${TYPES[type].name}`, offset, size };
  });
}

const isResultType = (type: number, bits: 32 | 64): boolean =>
  type >= 0 || type === DWORD || (type !== FLOAT32 && type in TYPES && (TYPES[type].bits ?? bits) === bits);

function loadArguments({ thread }: PaseEntry, list: Uint8Array, fields: readonly ListField[], buffer: Address): void {
  const { cpu, memory } = thread;
  const area = cpu.gprAddress(Register.stack) + LINK_SLOTS * memory.pointerSize;
  memory.write(area, list);
  let floats = 0;
  for (const { type, offset, size } of fields) {
    const at = area + offset;
    if (type.includes("PTR") && (memory.word(at) & ~OFFSET_BITS) === TO_STACK) {
      memory.setPointer(at, buffer + Number(memory.word(at) & OFFSET_BITS));
    }
    if (type.includes("FLOAT") && ++floats <= LAST_FLOAT_REGISTER)
      cpu.setFpr(floats, size === 4 ? memory.f32(at) : memory.f64(at));
  }
  for (let slot = 0; slot < ARGUMENT_REGISTERS; slot++) {
    cpu.setGpr(Register.firstArgument + slot, memory.word(area + slot * memory.pointerSize));
  }
}

function storeResult({ job, thread }: PaseEntry, cpu: Cpu, type: number, at: SpacePointer): void {
  const { result } = Register;
  if (type === FLOAT64) float8.write(at, cpu.fpr(1), job.encoding);
  else if (TYPES[type].size === uint4.size) uint4.write(at, cpu.gprInt(result) >>> 0, job.encoding);
  else if (thread.bits === 64) uint8.write(at, BigInt.asUintN(64, cpu.gpr(result)), job.encoding);
  else
    for (const half of [0, 1]) uint4.write(at.plus(half * uint4.size), cpu.gprInt(result + half) >>> 0, job.encoding);
}

function* perform(entry: PaseEntry, request: Request): Task<number> {
  const { thread, teraspace } = entry;
  const { target, arglist, resultType, buffer } = request;
  const fields = layOut(request.signature, thread.bits);
  if (!fields || !isResultType(resultType, thread.bits) || target.space !== teraspace) return Outcome.argumentError;
  const last = fields.at(-1);
  const list = last ? usePointer(arglist ?? null, "space").read(last.offset + last.size) : new Uint8Array(0);
  const inputLength = Math.max(request.bufferLength ?? 0, 0);
  if (inputLength > 0) usePointer(buffer ?? null, "space").read(inputLength);
  // Tags survive only between places with the same alignment.
  const skew = (buffer?.offset ?? 0) % POINTER_SIZE;
  let copy = new SpacePointer(teraspace);
  const sizes = { argumentBytes: list.length, room: skew + Math.max(inputLength, resultType) };
  const call = () =>
    callFunction(entry, target.offset, sizes, (_, room) => {
      copy = new SpacePointer(teraspace, room + skew);
      if (inputLength > 0) buffer?.copyWithTags(copy, inputLength);
      loadArguments(entry, list, fields, copy.offset);
    });
  if (entry.bridge.emit) {
    teraspace.check(target.offset, thread.memory.pointerSize, false);
    const name = thread.image.describe(thread.memory.pointer(target.offset));
    const snapshot = { address: arglist?.address ?? 0n, bytes: list, tags: new Map() };
    yield* observed(
      entry,
      { to: "pase", through: "Qp2CallPase", target: name, list: snapshot, fields },
      call,
    ) as Task<void>;
  } else yield* call();
  try {
    if (resultType > 0) copy.copyWithTags(usePointer(buffer ?? null, "space"), resultType);
    else if (resultType < 0) storeResult(entry, thread.cpu, resultType, usePointer(buffer ?? null, "space"));
    return Outcome.normal;
  } catch (error) {
    if (!(error instanceof EscapeMessage)) throw error;
    return Outcome.resultError;
  }
}

function* callPase(request: Request, call: Call): IleTask<{ result: number }> {
  const outcome = yield* inPase(call, (entry) => perform(entry, request));
  return { result: outcome instanceof Refusal ? outcome.outcome : outcome };
}

export const Qp2CallPase = procedure({ ...PARAMETERS, result: result(int4) }, callPase, {
  summary: "Calls a function of the job's PASE program.",
});

export const Qp2CallPase2 = procedure({ ...PARAMETERS, bufferLength: value(int2), result: result(int4) }, callPase, {
  summary: "As Qp2CallPase, and first copies the buffer to the PASE stack.",
});
