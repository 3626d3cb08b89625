/** Reads commands without a turn of the event loop, which would let the machine run. */
import { EventEmitter } from "node:events";
import { openSync, readSync } from "node:fs";
import { createInterface, type Interface, type ReadLineOptions } from "node:readline";
import { isatty, ReadStream, WriteStream } from "node:tty";
import { printableLine } from "@pase/machine";
import { writeWhole } from "../complaints.ts";
import { STANDARD_OUTPUT, say, style } from "./screen.ts";

export interface Prompt {
  readonly isTerminal: boolean;
  /** Undefined at the end of the input. */
  read(): string | undefined;
}

/** Gives the words that could replace the last word of a line. */
export type Completer = (line: string) => string[];

const STANDARD_INPUT = 0;
const PROMPT = "(pase) ";
const RETRY_MILLISECONDS = 10;
const HISTORY_SIZE = 1000;
const LONGEST_LINE = 65_536;
const NEWLINE = 10;

function readByte(descriptor: number): number | undefined {
  for (const byte = new Uint8Array(1); ; ) {
    try {
      return readSync(descriptor, byte) > 0 ? byte[0] : undefined;
    } catch (error) {
      if (!["EAGAIN", "EINTR"].includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}

/** Each command is echoed after the prompt, so that the output reads as it would on a terminal. */
const script: Prompt = {
  isTerminal: false,
  read() {
    for (;;) {
      const bytes: number[] = [];
      let byte = readByte(STANDARD_INPUT);
      for (; byte !== undefined && byte !== NEWLINE; byte = readByte(STANDARD_INPUT))
        if (bytes.push(byte) > LONGEST_LINE) return undefined;
      if (byte === undefined && bytes.length === 0) return undefined;
      const line = Buffer.from(bytes).toString().trim();
      if (line === "" || line.startsWith("#")) continue;
      say(style.bold(PROMPT) + printableLine(line));
      return line;
    }
  },
};

/** A descriptor of the terminal that is not shared with the guest, and so stays blocking. */
function ownTerminal(): number {
  try {
    return openSync("/dev/tty", "r");
  } catch {
    return STANDARD_INPUT;
  }
}

/** Node's line editor, which is handed each key as it is read. */
class Keyboard implements Prompt {
  readonly isTerminal = true;
  readonly #descriptor = ownTerminal();
  readonly #modes = new ReadStream(ownTerminal()).unref();
  readonly #window = isatty(STANDARD_OUTPUT) ? new WriteStream(STANDARD_OUTPUT) : undefined;
  readonly #keys = Object.assign(new EventEmitter(), { pause() {}, resume() {} });
  readonly #display = Object.assign(new EventEmitter(), {
    columns: this.#window?.columns,
    write: (text: string) => writeWhole(STANDARD_OUTPUT, text),
  });
  readonly #editor: Interface;
  #line: string | undefined;
  #isClosed = false;

  constructor(complete: Completer) {
    const streams = { input: this.#keys, output: this.#display } as unknown as ReadLineOptions;
    this.#editor = createInterface({
      ...streams,
      prompt: style.bold(PROMPT),
      terminal: this.#window !== undefined,
      historySize: HISTORY_SIZE,
      completer: (line: string) => [complete(line), line.replace(/.*\s/, "")],
    });
    this.#editor.on("line", (line) => {
      this.#line = line;
    });
    this.#editor.on("close", () => {
      this.#isClosed = true;
    });
    this.#editor.on("SIGINT", () => {
      this.#editor.write("", { ctrl: true, name: "e" });
      say("^C");
      this.#editor.write("", { ctrl: true, name: "u" });
    });
    this.#editor.on("SIGTSTP", () => {
      this.#setRaw(false);
      process.kill(process.pid, "SIGTSTP");
      this.#setRaw(true);
      this.#editor.prompt(true);
    });
  }

  read(): string | undefined {
    if (this.#isClosed) return undefined;
    // Node refreshes the size only of process.stdout, by this method.
    (this.#window as { _refreshSize?(): void } | undefined)?._refreshSize?.();
    this.#display.columns = this.#window?.columns;
    this.#line = undefined;
    this.#setRaw(true);
    try {
      this.#editor.prompt();
      while (this.#line === undefined && !this.#isClosed) {
        const byte = readByte(this.#descriptor);
        if (byte === undefined) this.#isClosed = true;
        else this.#keys.emit("data", Buffer.of(byte));
      }
    } finally {
      this.#setRaw(false);
    }
    if (this.#isClosed) say("quit");
    return this.#line;
  }

  /** With its output elsewhere, the terminal is left to edit and echo lines itself. */
  #setRaw(isRaw: boolean): void {
    if (this.#window) this.#modes.setRawMode(isRaw);
  }
}

export const openPrompt = (complete: Completer): Prompt => (isatty(STANDARD_INPUT) ? new Keyboard(complete) : script);
