import type { BridgeEvent } from "@pase/bridge";
import type { GuestThread, Image, Thread } from "@pase/kernel";
import { printableLine } from "@pase/machine";
import type { Call, Listener, Notice, Outcome } from "../trace/events.ts";
import { showEnding } from "../trace/text.ts";
import {
  conversionOf,
  listOf,
  nameFields,
  parametersOf,
  RESULT_FIELD,
  stateOf,
  storedPointer,
} from "./bridge-details.ts";
import { type Detail, LANES, type Lane, type Row, type Shape } from "./data.ts";
import { laneOf, runningCall } from "./lanes.ts";
import { RowStore } from "./row-store.ts";

const LONGEST_VALUE = 2000;
const MOST_DETAILS = 32;
const NONE: readonly string[] = [];
const NOTICE_LANES: Readonly<Record<Notice["event"], Lane>> = {
  ...{ message: "ile", tag: "bridge", conversion: "bridge" },
  ...{ signal: "kernel", exit: "kernel", fork: "kernel", exec: "kernel", load: "kernel" },
};

/** A call that has not ended. */
interface Frame {
  readonly call: Call;
  readonly outer: Frame | undefined;
  readonly from: Lane;
  readonly to: Lane;
  readonly depth: number;
  readonly busyLanes: number;
  readonly time: number;
  readonly caller: string;
  detail?: Detail;
  noteAfter?(): void;
}

const clipped = (text: string): string => (text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}...` : text);
const lanesWithin = (frame: Frame | undefined): number =>
  frame ? frame.busyLanes | (1 << LANES.indexOf(frame.to)) : 0;
const depthWithin = (frame: Frame | undefined): number => (frame ? frame.depth + 1 : 0);
const rounded = (milliseconds: number): number => Math.round(milliseconds * 1000) / 1000;

/** Who made a call. A C function may have been called by the one around it, and not by the program's own code. */
function originOf({ callee, thread, parent }: Call, outer: Frame | undefined): Lane {
  if (outer === undefined) return callee.side === "libc" ? "program" : "ile";
  if (callee.side !== "libc") return runningCall(parent) ? outer.to : "program";
  const { cpu, image } = thread as GuestThread;
  return cpu.lr === image.builtins.returnPoint ? outer.to : "program";
}

function append<T>(list: T[] | undefined, item: () => T | undefined): T[] {
  const added = list && list.length >= MOST_DETAILS ? undefined : item();
  return added === undefined ? (list ?? []) : [...(list ?? []), added];
}

/** Makes the rows of the sequence diagram. */
export class Recorder implements Listener {
  readonly store = new RowStore();
  /** Those in which the page must be able to show bytes as text. */
  readonly ccsids = new Set<number>();
  readonly #clock: { readonly now: number };
  readonly #frames = new Map<Call | undefined, Frame>();
  /** By name, and then by all else that tells shapes apart. */
  readonly #shapes = new Map<string, Map<number, number>>();
  readonly #threads = new WeakMap<Thread, number>();
  readonly #threadNames = new Map<string, number>();
  readonly #places = new WeakMap<Image, Map<number, string>>();
  /** A call that has no row yet, and the notices about it that are to follow its row. */
  #pending: { frame: Frame; notices: [Notice, number][] } | undefined;

  constructor(clock: { readonly now: number }) {
    this.#clock = clock;
  }

  entered(call: Call): void {
    this.#flush("open");
    const outer = this.#frames.get(call.parent);
    const { callee, thread } = call;
    const frame: Frame = {
      call,
      outer,
      from: originOf(call, outer),
      to: laneOf(call),
      depth: depthWithin(outer),
      busyLanes: lanesWithin(outer),
      time: this.#now(),
      caller: callee.side === "libc" ? this.#callerOf(thread as GuestThread) : "",
    };
    if (callee.side === "pase") frame.detail = { list: listOf(callee.crossing) };
    if (callee.side === "ile") {
      const { storage, noteAfter } = parametersOf(callee.entry);
      Object.assign(frame, { detail: { storage }, noteAfter });
      this.ccsids.add(callee.entry.job.defaultCcsid);
      if (outer?.to === "bridge" && outer.detail?.list) nameFields(outer.detail.list, callee.entry);
    }
    this.#frames.set(call, frame);
    this.#pending = { frame, notices: [] };
  }

  left(call: Call, outcome: Outcome): void {
    const frame = this.#frames.get(call) as Frame;
    this.#frames.delete(call);
    frame.noteAfter?.();
    if (outcome.outputs && Object.keys(outcome.outputs).length > 0) {
      const outputs = Object.entries(outcome.outputs).map(([name, text]) => [name, clipped(text)]);
      frame.detail = { ...frame.detail, outputs: Object.fromEntries(outputs) };
    }
    const result = frame.outer?.detail?.list?.fields?.find(({ name }) => name === RESULT_FIELD);
    if (result && call.callee.side === "ile") result.value = outcome.result ?? "";
    if (this.#pending?.frame === frame) {
      this.#flush("call", outcome);
      return;
    }
    this.#flush("open");
    this.#addCall(frame, "close", outcome);
  }

  noticed(notice: Notice, within: Call | undefined): void {
    const frame = this.#frames.get(within);
    const pending = this.#pending;
    if (notice.category === "ile" && pending && pending.frame === frame && pending.notices.length < MOST_DETAILS) {
      pending.notices.push([notice, this.#now()]);
      return;
    }
    this.#flush("open");
    this.#addNotice(notice, this.#now(), depthWithin(frame), lanesWithin(frame));
  }

  crossed(event: BridgeEvent, within: Call | undefined): void {
    const frame = this.#frames.get(within);
    if (frame === undefined) return;
    const { detail } = frame;
    if (event.kind === "crossing" && event.crossing.to === "ile") {
      frame.detail = { ...detail, list: listOf(event.crossing), storage: undefined };
    } else if (event.kind === "crossed" && event.list && detail?.list) {
      detail.list.after = stateOf(event.list);
    } else if (event.kind === "conversion") {
      frame.detail = { ...detail, conversions: append(detail?.conversions, () => conversionOf(event)) };
    } else if (event.kind === "tag" && event.cause === undefined && frame.to === "bridge" && !detail?.list) {
      frame.detail = { ...detail, storage: append(detail?.storage, () => storedPointer(event.address, event.pointer)) };
    }
  }

  /** Gives the pending call its row: a whole one, or one that opens it. */
  #flush(form: "open" | "call", outcome?: Outcome): void {
    if (this.#pending === undefined) return;
    const { frame, notices } = this.#pending;
    this.#pending = undefined;
    this.#addCall(frame, form, outcome);
    const lanes = form === "open" ? lanesWithin(frame) : frame.busyLanes;
    for (const [notice, time] of notices) this.#addNotice(notice, time, depthWithin(frame), lanes);
  }

  #addCall(frame: Frame, form: Shape["form"], outcome: Outcome | undefined): void {
    const { call, from, to, depth, busyLanes, time, caller, detail } = frame;
    const parameters = Object.keys(call.arguments);
    const values = parameters.map((name) => clipped(call.arguments[name]));
    const row: Row = outcome
      ? [values, clipped(showEnding(outcome)), time, rounded(this.#now() - time), caller]
      : [values, "", time];
    if (outcome && detail) row.push(detail);
    const shape = {
      form,
      name: call.name,
      from,
      to,
      parameters,
      depth,
      busyLanes,
      isFailure: outcome?.error !== undefined,
    };
    this.store.add(this.#numberOf(shape), this.#threadOf(call.thread), row);
  }

  #addNotice({ event, fields, text, pid, thread }: Notice, time: number, depth: number, busyLanes: number): void {
    const lane = NOTICE_LANES[event];
    const isFailure = fields.type === "*ESCAPE" || (event === "exit" && fields.status !== 0);
    const name =
      event === "message" || event === "signal" ? printableLine(`${event} ${fields.id ?? fields.signal}`) : event;
    const shape: Shape = { form: "notice", name, from: lane, to: lane, parameters: NONE, depth, busyLanes, isFailure };
    const row: Row = [NONE, clipped(text.replace(/^(\W)\1\1 | ([-+])\2\2$/g, "")), time];
    this.store.add(this.#numberOf(shape), thread ? this.#threadOf(thread) : this.#threadNamed(pid, 1), row);
  }

  #numberOf(shape: Shape): number {
    const { form, name, from, to, parameters, depth, busyLanes, isFailure } = shape;
    const look = (["call", "open", "close", "notice"].indexOf(form) * 8 + LANES.indexOf(from)) * 8 + LANES.indexOf(to);
    const key = (((depth * 1024 + parameters.length) * 32 + busyLanes) * 2 + Number(isFailure)) * 256 + look;
    const named = this.#shapes.get(name) ?? (this.#shapes.set(name, new Map()).get(name) as Map<number, number>);
    if (!named.has(key)) named.set(key, this.store.shapes.push(shape) - 1);
    return named.get(key) as number;
  }

  #threadOf(thread: Thread): number {
    if (!this.#threads.has(thread)) this.#threads.set(thread, this.#threadNamed(thread.process.pid, thread.id));
    return this.#threads.get(thread) as number;
  }

  #threadNamed(pid: number, id: number): number {
    const name = `${pid} ${id}`;
    if (!this.#threadNames.has(name)) this.#threadNames.set(name, this.store.threads.push({ pid, id }) - 1);
    return this.#threadNames.get(name) as number;
  }

  #callerOf({ image, memory, cpu }: GuestThread): string {
    const places = this.#places.get(image) ?? (this.#places.set(image, new Map()).get(image) as Map<number, string>);
    const address = memory.addressOf(cpu.lr);
    if (!places.has(address)) places.set(address, clipped(printableLine(image.describe(address))));
    return places.get(address) as string;
  }

  #now(): number {
    return rounded(this.#clock.now);
  }
}
