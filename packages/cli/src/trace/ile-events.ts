/** Turns what the bridge reports into calls and notices. */
import type { BridgeEvent, BridgeObserver, Conversion, Crossing, ListField, Snapshot } from "@pase/bridge";
import { decodeText } from "@pase/ccsid";
import type { Thread } from "@pase/kernel";
import { printableLine } from "@pase/machine";
import { type Call as IleCall, type Message, MessageQueue, messageLine, placeOf } from "@pase/runtime";
import type { Call, Notice, Outcome, Shown } from "./events.ts";
import { hex, hexBytes, qualifiedName, showHex, showPointer, showText, showValue } from "./ile-values.ts";
import type { Tracer } from "./tracer.ts";

type Account = Pick<Notice, "category" | "event" | "text" | "fields">;

/** An output shows as `?` until the call has filled it in. */
export function argumentsOf({ target, args, job }: IleCall, inputs: Record<string, unknown>): Shown {
  const shown: Record<string, string> = {};
  for (const slot of target.procedure?.slots ?? []) {
    const value = inputs[slot.name];
    if (slot.index < 0 || (slot.index >= args.places.length && !slot.repeats)) continue;
    const isUnread = value === undefined && placeOf(slot, args) !== undefined;
    shown[slot.name] = isUnread ? "?" : showValue(value, slot.type, job.defaultCcsid);
  }
  return shown;
}

function outcomeOf({ target, args, job }: IleCall, values: Record<string, unknown>, failure?: string): Outcome {
  if (failure !== undefined) return failure === "ended" ? {} : { error: { name: printableLine(failure) } };
  const outputs: Record<string, string> = {};
  let result = "";
  for (const slot of target.procedure?.slots ?? []) {
    const value = values[slot.name];
    if (value === undefined || (slot.index >= 0 && placeOf(slot, args) === undefined)) continue;
    if (slot.index < 0) result = showValue(value, slot.type, job.defaultCcsid);
    else outputs[slot.name] = showValue(value, slot.type, job.defaultCcsid);
  }
  return { result, outputs };
}

/** One value of an argument list, read as its type says. */
export function showField({ bytes, tags }: Snapshot, { type, offset, size }: ListField): string {
  const tagged = tags.get(offset);
  if (tagged) return showPointer(tagged);
  const field = bytes.subarray(offset, offset + size);
  const view = new DataView(field.buffer, field.byteOffset, field.length);
  if (field.length < size || /^\d|128$/.test(type)) return showHex(field);
  if (type.includes("FLOAT")) return String(size === 4 ? view.getFloat32(0) : view.getFloat64(0));
  const value = BigInt.asUintN(64, BigInt(`0x${hexBytes(field)}`));
  if (/_(INT\d+|D?WORD)$/.test(type)) return String(BigInt.asIntN(8 * size, value));
  if (/_(SPC|OPEN)PTR$/.test(type)) return value === 0n ? showPointer(null) : `<untagged ${hex(value)}>`;
  return type.includes("UINT") ? String(value) : hex(value);
}

export const receiverOf = ({ queue, sender }: Message): string =>
  queue instanceof MessageQueue ? (queue === sender.job.log ? "*EXT" : "*MSGQ") : queue.programName;

function ofMessage(message: Message): Account {
  const { id, type, severity, text, sender } = message;
  const [from, to] = [sender.program, receiverOf(message)];
  return {
    category: "messages",
    event: "message",
    text: printableLine(`*** ${type} ${messageLine(message)} (severity ${severity}, from ${from} to ${to})`),
    fields: { id, type, severity, text, from, to, job: sender.job.qualifiedName },
  };
}

function ofConversion({ through, from, to, input, output }: Conversion): Account {
  const text = decodeText(input, from).replace(/\0$/, "");
  return {
    category: "ile",
    event: "conversion",
    text: `CCSID ${from} to ${to}: ${showText(text)} becomes ${showHex(output)}`,
    fields: { through, from, to, text, input: hexBytes(input), output: hexBytes(output) },
  };
}

function ofTag({ address, pointer, cause }: Extract<BridgeEvent, { kind: "tag" }>): Account {
  const [at, was] = [hex(address), showPointer(pointer)];
  return {
    category: "ile",
    event: "tag",
    text: cause ? `tag cleared at ${at}: was ${was}, lost to ${printableLine(cause)}` : `tag set at ${at}: ${was}`,
    fields: { address: at, isSet: cause === undefined, pointer: was, cause },
  };
}

export function traceIle(tracer: Tracer): BridgeObserver {
  const calls = new WeakMap<IleCall | Crossing, Call>();
  const enterIle = (thread: Thread, entry: IleCall, args: Shown): void => {
    calls.set(entry, tracer.enter(thread, { side: "ile", entry }, qualifiedName(entry.target), args));
  };
  const enterPase = (thread: Thread, crossing: Crossing): void => {
    const { list, fields = [], target } = crossing;
    const args = Object.fromEntries(list ? fields.map((field, index) => [index + 1, showField(list, field)]) : []);
    calls.set(crossing, tracer.enter(thread, { side: "pase", crossing }, printableLine(target), args));
  };
  const leave = (key: IleCall | Crossing, outcome: Outcome): void => {
    const call = calls.get(key);
    if (call) tracer.leave(call, outcome);
  };

  function take(event: BridgeEvent, thread: Thread | undefined): Account | undefined {
    switch (event.kind) {
      case "call":
        if (thread) enterIle(thread, event.call, argumentsOf(event.call, event.inputs));
        return undefined;
      case "return":
        // A call whose arguments cannot be read fails before it has been announced.
        if (thread && !calls.has(event.call)) enterIle(thread, event.call, {});
        leave(event.call, outcomeOf(event.call, event.outputs, event.failure));
        return undefined;
      case "crossing":
        if (thread && event.crossing.to === "pase") enterPase(thread, event.crossing);
        return undefined;
      case "crossed":
        leave(event.crossing, event.failure ? {} : { result: "" });
        return undefined;
      case "message":
        return ofMessage(event.message);
      case "conversion":
        return ofConversion(event);
      case "tag":
        return ofTag(event);
    }
  }

  let pid = 0;
  return (event, thread) => {
    tracer.meter?.pause();
    tracer.cross(event, thread);
    pid = thread?.process.pid ?? pid;
    const account = take(event, thread);
    if (account) tracer.notice({ ...account, pid, thread });
    tracer.meter?.resume();
  };
}
