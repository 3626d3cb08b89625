import type { Descriptor } from "../data/descriptors.ts";
import { type Encoding, storage } from "../data/types.ts";
import type { Job } from "../jobs/job.ts";
import { escapeMessage, machineException } from "../messages/escape.ts";
import { SpacePointer, usePointer } from "../storage/pointers.ts";
import type { Slot } from "./declarations.ts";
import { OMIT } from "./parameters.ts";

/** What passes between caller and callee: storage, and nothing of either's declaration. */
export interface Arguments {
  /** Where the value of each argument lies, whether it goes by value or by reference. An omitted one is null. */
  readonly places: readonly (SpacePointer | null)[];
  /** Where the callee puts its result. */
  readonly result?: SpacePointer | undefined;
  descriptor?(index: number): Descriptor | undefined;
}

export type Named = Record<string, unknown>;

export const placeOf = (slot: Slot, args: Arguments): SpacePointer | undefined =>
  (slot.index < 0 ? args.result : args.places[slot.index]) ?? undefined;

function encodingOf(slot: Slot, slots: readonly Slot[], args: Arguments, job: Job): Encoding {
  const { sizeFrom, described } = slot.type;
  if (described) return { ...job.encoding, descriptor: args.descriptor?.(slot.index) };
  if (sizeFrom === undefined) return job.encoding;
  const source = slots.find(({ name }) => name === sizeFrom);
  if (!source) throw new TypeError(`"${slot.name}" takes its size from "${sizeFrom}", which is not a parameter`);
  const length = Number(source.type.read(usePointer(placeOf(source, args) ?? null, "space"), job.encoding));
  if (!Number.isInteger(length) || length < 0) throw escapeMessage("CPF3C1D", source.index + 1);
  return { ...job.encoding, length };
}

/** The callee's view: decodes its inputs. */
export function readInputs(slots: readonly Slot[], args: Arguments, job: Job): Named {
  const inputs: Named = {};
  for (const slot of slots) {
    if (slot.repeats) {
      const places = args.places.slice(slot.index);
      inputs[slot.name] = places.map((at) => slot.type.read(usePointer(at, "space"), job.encoding));
      continue;
    }
    const at = placeOf(slot, args);
    if (!at) {
      if (!slot.optional && slot.index >= 0)
        throw machineException("MCH3601", `parameter ${slot.index + 1} (${slot.name}) was not passed`);
    } else if (slot.mode === "input" || slot.mode === "inout") {
      inputs[slot.name] = slot.type.read(at, encodingOf(slot, slots, args, job));
    }
  }
  return inputs;
}

/** The callee's view: stores what it returned. */
export function writeOutputs(slots: readonly Slot[], args: Arguments, job: Job, outputs: unknown): void {
  if (outputs === undefined) return;
  if (typeof outputs !== "object") throw new TypeError(`it returned ${outputs}, not an object of outputs by name`);
  for (const name in outputs) {
    const slot = slots.find((candidate) => candidate.name === name);
    if (!slot || slot.mode === "input") throw new TypeError(`it returned "${name}", which is not one of its outputs`);
    const at = placeOf(slot, args);
    const value = (outputs as Named)[name];
    if (at && value !== undefined) slot.type.write(at, value, encodingOf(slot, slots, args, job));
  }
}

/** A JavaScript caller's view: puts ordinary values into storage, and reads the outputs back afterwards. */
export class BuiltArguments implements Arguments {
  readonly places: (SpacePointer | null)[] = [];
  result: SpacePointer | undefined;
  readonly #descriptors: (Descriptor | undefined)[] = [];
  readonly #outputs: { slot: Slot; at: SpacePointer; encoding: Encoding }[] = [];
  readonly #job: Job;

  constructor(slots: readonly Slot[], given: Named, job: Job) {
    this.#job = job;
    const unknown = Object.keys(given).find((name) => !slots.some((slot) => slot.name === name));
    if (unknown)
      throw new TypeError(`there is no parameter "${unknown}", only ${slots.map(({ name }) => name).join(", ")}`);
    const values = { ...given };
    for (const { name, type, mode } of slots) {
      if (type.sizeFrom !== undefined && (values[name] !== undefined || mode === "output")) {
        values[type.sizeFrom] ??= this.#sizeOf(type, values[name]);
      }
    }
    for (const slot of slots) {
      const length = slot.type.sizeFrom === undefined ? undefined : Number(values[slot.type.sizeFrom]);
      const items = slot.repeats ? ((values[slot.name] ?? []) as unknown[]) : [values[slot.name]];
      for (const item of items) this.#add(slot, item, length);
    }
    while (
      this.places.at(-1) === null &&
      slots.some(({ index, optional }) => optional && index === this.places.length - 1)
    ) {
      this.places.pop();
    }
  }

  descriptor(index: number): Descriptor | undefined {
    return this.#descriptors[index];
  }

  results(): Named {
    return Object.fromEntries(this.#outputs.map(({ slot, at, encoding }) => [slot.name, slot.type.read(at, encoding)]));
  }

  #sizeOf(type: Slot["type"], value: unknown): number {
    const measurable = value !== undefined && value !== OMIT && !(value instanceof SpacePointer);
    return (measurable ? type.measure?.(value, this.#job.defaultCcsid) : undefined) ?? type.size;
  }

  #add(slot: Slot, value: unknown, length: number | undefined): void {
    const { type, mode } = slot;
    const isRead = mode === "input" || mode === "inout";
    if (value === OMIT || (value === undefined && isRead && slot.optional)) {
      if (mode !== "result") this.places.push(null);
      return;
    }
    if (value === undefined && mode === "input" && !slot.reporter)
      throw new TypeError(`parameter "${slot.name}" needs a value`);
    const size = Math.max(this.#sizeOf(type, value), length ?? 0);
    const descriptor = type.describe?.(size);
    const encoding = {
      ...this.#job.encoding,
      length: length === undefined ? undefined : Math.max(length, 0),
      descriptor,
    };
    const at = this.#store(type, value, size, encoding);
    if (mode === "result") this.result = at;
    else this.#descriptors[this.places.push(at) - 1] = descriptor;
    if (mode !== "input") this.#outputs.push({ slot, at, encoding });
  }

  #store(type: Slot["type"], value: unknown, size: number, encoding: Encoding): SpacePointer {
    // To a parameter that is itself a pointer, a pointer is a value like any other.
    if (value instanceof SpacePointer && !type.isPointer) return value;
    if (type === storage && value instanceof Uint8Array) return this.#job.system.allocate(value);
    const at = this.#job.system.allocate(size);
    type.clear?.(at, encoding);
    if (value !== undefined) type.write(at, value, encoding);
    return at;
  }
}
