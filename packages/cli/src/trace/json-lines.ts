/** The trace as JSON Lines. A call's object is written when the call ends. */
import { type Clock, decodeUtf8 } from "@pase/kernel";
import { escapeControls } from "@pase/machine";
import type { Call, Listener, Notice, Outcome, Shown } from "./events.ts";
import type { Output } from "./output.ts";
import type { Selection } from "./selection.ts";

const LITERAL = /^"((?:[^"\\]|\\.)*)"(\.\.\.)?$/;
const ESCAPE = /((?:\\[0-7]{3})+)|\\x(..)|\\u(....)|\\(.)/g;
const LETTERS: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r" };

const characterOf = (digits: string, base: number): string => String.fromCharCode(Number.parseInt(digits, base));

/** A number or a string becomes one of JSON's own. Anything else stays as a line of text would show it. */
function jsonValue(shown: string): string | number {
  const [, text, more = ""] = LITERAL.exec(shown) ?? [];
  if (text === undefined)
    return /^-?(0|[1-9]\d{0,14})(\.\d+)?$/.test(shown) && shown.length < 17 ? Number(shown) : shown;
  const unescaped = text.replace(ESCAPE, (_, octets?: string, byte?: string, unit?: string, letter = "") => {
    if (octets) return decodeUtf8(octets.replace(/\\(...)/g, (_, digits) => characterOf(digits, 8)));
    return byte || unit ? characterOf(byte ?? unit ?? "", 16) : (LETTERS[letter] ?? letter);
  });
  return unescaped + more;
}

function jsonValues(values: Shown): Record<string, string | number> {
  const converted: Record<string, string | number> = {};
  for (const name in values) converted[name] = jsonValue(values[name]);
  return converted;
}

const asUnicodeEscape = (unit: number): string => `\\u${unit.toString(16).padStart(4, "0")}`;
const toMicroseconds = (milliseconds: number): number => Math.round(milliseconds * 1000) / 1000;

export class JsonTrace implements Listener {
  readonly #output: Output;
  readonly #selection: Selection;
  readonly #clock: Clock;
  readonly #start: number;
  readonly #open = new Map<Call | undefined, { id: number; time: number }>();
  #lastId = 0;

  constructor(output: Output, selection: Selection, clock: Clock) {
    this.#output = output;
    this.#selection = selection;
    this.#clock = clock;
    this.#start = clock.monotonic();
  }

  entered(call: Call): void {
    if (this.#selection.hasCall(call)) this.#open.set(call, { id: ++this.#lastId, time: this.#now() });
  }

  left(call: Call, { result, outputs, error }: Outcome): void {
    const begun = this.#open.get(call);
    if (begun === undefined) return;
    this.#open.delete(call);
    const { callee, thread, name } = call;
    this.#write({
      seq: begun.id,
      parent: this.#idOf(call.parent),
      time: begun.time,
      pid: thread.process.pid,
      thread: thread.id,
      category: callee.side === "libc" && !callee.isBridge ? "libc" : "ile",
      event: "call",
      side: callee.side,
      name,
      arguments: jsonValues(call.arguments),
      outputs: outputs && Object.keys(outputs).length > 0 ? jsonValues(outputs) : undefined,
      returned: result !== undefined,
      result: result ? jsonValue(result) : undefined,
      error: error?.name,
      duration: toMicroseconds(this.#now() - begun.time),
    });
  }

  noticed({ category, event, pid, thread, fields }: Notice, within: Call | undefined): void {
    if (!this.#selection.has(category)) return;
    const parent = this.#idOf(within);
    this.#write({
      seq: ++this.#lastId,
      parent,
      time: this.#now(),
      pid,
      thread: thread?.id,
      category,
      event,
      ...fields,
    });
  }

  #idOf(within: Call | undefined): number | undefined {
    return within && this.#open.get(this.#selection.around(within, 1)[0])?.id;
  }

  #now(): number {
    return toMicroseconds(this.#clock.monotonic() - this.#start);
  }

  #write(record: object): void {
    this.#output.write(`${escapeControls(JSON.stringify(record), asUnicodeEscape)}\n`);
  }
}
