/** `_ILECALL`: from an argument list in PASE memory to the storage that a procedure's parameters name. */
import type { Address } from "@pase/emulator";
import { flagsOf, int, oneOf } from "@pase/libc";
import {
  type Arguments,
  type Descriptor,
  enter,
  hexAddress,
  type Task as IleTask,
  machineException,
  POINTER_SIZE,
  type Pointer,
  type ProcedurePointer,
  readDescriptor,
  type Slot,
  SpacePointer,
  usePointer,
} from "@pase/runtime";
import type { PaseEntry } from "../jobs/entries.ts";
import { bridgeFunction, CallFlag, observed, thenReturn } from "./declare.ts";
import { type Field, layOut, listSize, signatureList, typeName } from "./signatures.ts";
import {
  ADDRESS_OFFSET,
  argumentTypes,
  callResults,
  constIlePointer,
  ileArgumentList,
  ListOffset,
  maskOf,
  procedureFlags,
  result_type_t,
  resultTypes,
} from "./types.ts";

const Arg = argumentTypes.values;
const Outcome = callResults.values;
const SCALAR_RESULTS: ReadonlySet<number> = new Set(Object.values(resultTypes.values));
const VALID_FLAGS = maskOf(procedureFlags);

class ArgumentList implements Arguments {
  readonly places: (SpacePointer | null)[] = [];
  result: SpacePointer | undefined;
  readonly #entry: PaseEntry;
  readonly #list: Address;

  constructor(entry: PaseEntry, list: Address, fields: readonly Field[], resultType: number, slots: readonly Slot[]) {
    this.#entry = entry;
    this.#list = list;
    let next = 0;
    let resultSlot: Slot | undefined;
    for (const field of fields) {
      if (slots[next]?.index < 0) next++;
      const slot = slots[next];
      if (!slot?.repeats) next++;
      this.places.push(this.#placeOf(field, slot));
    }
    for (const slot of slots) if (slot.index < 0) resultSlot = slot;
    if (resultSlot && resultType !== 0) this.result = this.#resultPlace(resultType, resultSlot.type.size);
  }

  descriptor(index: number): Descriptor | undefined {
    const at = this.#list + ListOffset.descriptor;
    const list = this.#entry.teraspace.storedAt(at + ADDRESS_OFFSET);
    return list ? readDescriptor(list, index, this.#entry.job) : undefined;
  }

  /** The pointer that an argument holds, or undefined if it is of another type. */
  #pointerIn({ type, size }: Field, at: Address): Pointer | null | undefined {
    const { teraspace } = this.#entry;
    switch (type) {
      case Arg.ARG_MEMPTR: {
        const pointer = this.#entry.teraspace.storedAt(at + ADDRESS_OFFSET);
        teraspace.writePointer(at, pointer);
        return pointer;
      }
      case Arg.ARG_MEMTS64:
        return this.#entry.teraspace.storedAt(at);
      case Arg.ARG_TS64PTR:
        return teraspace.atValue(this.#entry.thread.memory.u64(at));
      case Arg.ARG_SPCPTRI:
      case Arg.ARG_OPENPTRI:
        return this.#entry.teraspace.storedAt(at + ADDRESS_OFFSET)?.readPointer() ?? null;
      default:
        return size === POINTER_SIZE ? teraspace.readPointer(at) : undefined;
    }
  }

  #placeOf(field: Field, slot: Slot | undefined): SpacePointer | null {
    const { teraspace, job } = this.#entry;
    const at = this.#list + field.offset;
    if (slot?.byValue && !slot.type.isPointer && field.type !== Arg.ARG_MEMPTR) return new SpacePointer(teraspace, at);
    const pointer = this.#pointerIn(field, at);
    if (pointer === undefined) {
      if (!slot) return new SpacePointer(teraspace, at);
      const what = `argument ${slot.index + 1} (${slot.name}) must be a pointer, and the signature has ${typeName(field.type)}`;
      throw machineException("MCH3601", what);
    }
    if (slot && !slot.byValue)
      return pointer === null || pointer instanceof SpacePointer ? pointer : usePointer(pointer, "space");
    if (field.type >= Arg.ARG_OPENPTR) return new SpacePointer(teraspace, at);
    const copy = job.system.allocate(POINTER_SIZE);
    copy.writePointer(pointer);
    return copy;
  }

  #resultPlace(type: number, size: number): SpacePointer | undefined {
    const list = this.#list;
    if (type > 0) return usePointer(this.#entry.teraspace.storedAt(list + ListOffset.result + ADDRESS_OFFSET), "space");
    const offset = Math.max(ListOffset.scalarEnd - size, ListOffset.result);
    return size > POINTER_SIZE ? undefined : new SpacePointer(this.#entry.teraspace, list + offset);
  }
}

const nameOf = ({ program, name }: ProcedurePointer): string => (program ? `${program.qualifiedName}(${name})` : name);

const PARAMETERS = {
  target: constIlePointer,
  list: ileArgumentList,
  signature: signatureList,
  resultType: oneOf(result_type_t, resultTypes),
};

type Request = Record<keyof typeof PARAMETERS, number> & { callFlags?: number };

function call(entry: PaseEntry, request: Request): number | IleTask<number> {
  const { list, resultType, callFlags = CallFlag.NOINTERRUPT } = request;
  const { teraspace, thread } = entry;
  if (callFlags & ~VALID_FLAGS) return Outcome.ILECALL_INVALID_FLAGS;
  const fields = layOut(thread.memory, request.signature);
  if (!fields) return Outcome.ILECALL_INVALID_ARG;
  if (resultType < 0 && !SCALAR_RESULTS.has(resultType)) return Outcome.ILECALL_INVALID_RESULT;
  const target = usePointer(teraspace.readPointer(request.target), "procedure");
  if (list % POINTER_SIZE !== 0) throw machineException("MCH0602", hexAddress(teraspace.addressOf(list)));
  const args = new ArgumentList(entry, list, fields, resultType, target.procedure.slots);
  const pending = entry.bridge.emit ? observe(entry, request, fields, target, args) : enter(entry, target, args);
  return pending ? thenReturn(pending, Outcome.ILECALL_NOERROR) : Outcome.ILECALL_NOERROR;
}

function observe(
  entry: PaseEntry,
  request: Request,
  fields: Field[],
  target: ProcedurePointer,
  args: Arguments,
): IleTask {
  const snapshot = () => entry.teraspace.snapshot(request.list, listSize(fields));
  const crossing = {
    to: "ile" as const,
    through: request.callFlags === undefined ? "_ILECALL" : "_ILECALLX",
    target: nameOf(target),
    list: snapshot(),
    fields: fields.map((field) => ({ ...field, type: typeName(field.type) })),
  };
  return observed(entry, crossing, () => enter(entry, target, args), snapshot);
}

const outcome = oneOf(int, callResults);

export const _ILECALL = bridgeFunction(PARAMETERS, outcome, call);
export const _ILECALLX = bridgeFunction({ ...PARAMETERS, callFlags: flagsOf(int, procedureFlags) }, outcome, call);
