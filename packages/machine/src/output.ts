/** What becomes of a program's output: it is gathered, or streamed to a reader. */
import { decodeText, encodeText } from "@pase/ccsid";
import { ByteQueue, byteString } from "@pase/kernel";
import { check, NAME } from "./checks.ts";
import type { GuestOutput } from "./results.ts";

/** Takes a piece of output, and says how many bytes now lie unread. */
export type Receiver = (bytes: Uint8Array) => number;

export class Gathered {
  readonly #bytes = new ByteQueue();

  readonly receive: Receiver = (bytes) => {
    this.#bytes.push(bytes);
    return this.#bytes.length;
  };

  get length(): number {
    return this.#bytes.length;
  }

  get bytes(): Uint8Array {
    return this.#bytes.peek(Infinity);
  }
}

/** An error shows this much of what came in place of the text that was awaited. */
const SHOWN_CHARACTERS = 500;
/** Searches begin this short, so that reading many lines takes no longer than they are. */
const FIRST_SEARCH = 256;

export class Streamed {
  readonly output: GuestOutput;
  readonly #unread = new ByteQueue();
  readonly #ccsid: number;
  #isOpen = true;
  readonly #waiters: (() => void)[] = [];

  constructor(ccsid: number) {
    this.#ccsid = ccsid;
    const stream = new ReadableStream<Uint8Array>(
      {
        pull: async (controller) => {
          await this.#until(() => this.#unread.length > 0);
          if (this.#unread.length > 0) controller.enqueue(this.#unread.take(Infinity));
          else controller.close();
        },
        cancel: () => {
          this.#unread.clear();
          this.close();
        },
      },
      { highWaterMark: 0 },
    );
    this.output = Object.assign(stream, {
      readLine: () => this.#readLine(),
      readUntil: (text: string) => this.#readUntil(text),
      text: async () => {
        await this.#until(() => false);
        return this.#take(Infinity);
      },
    }) as GuestOutput;
  }

  /** Once the reader has cancelled, output is thrown away. */
  readonly receive: Receiver = (bytes) => {
    if (this.#isOpen) this.#unread.push(bytes);
    this.#wake();
    return this.#unread.length;
  };

  close(): void {
    this.#isOpen = false;
    this.#wake();
  }

  #wake(): void {
    for (const resume of this.#waiters.splice(0)) resume();
  }

  async #until(isReady: () => boolean): Promise<void> {
    while (this.#isOpen && !isReady()) await this.#change();
  }

  #change(): Promise<void> {
    return new Promise((resume) => this.#waiters.push(resume));
  }

  #take(length: number): string {
    return decodeText(this.#unread.take(length), this.#ccsid);
  }

  /** The unread output up to the end of `wanted`, or undefined while that has not come. */
  #takeThrough(wanted: string): string | undefined {
    for (let length = FIRST_SEARCH; ; length *= 4) {
      const index = byteString(this.#unread.peek(length)).indexOf(wanted);
      if (index >= 0) return this.#take(index + wanted.length);
      if (length >= this.#unread.length) return undefined;
    }
  }

  async #readThrough(text: string): Promise<string | undefined> {
    const wanted = byteString(encodeText(text, this.#ccsid));
    for (;;) {
      const found = this.#takeThrough(wanted);
      if (found !== undefined || !this.#isOpen) return found;
      await this.#change();
    }
  }

  async #readLine(): Promise<string | undefined> {
    const line = await this.#readThrough("\n");
    return line?.slice(0, -1) ?? (this.#take(Infinity) || undefined);
  }

  async #readUntil(text: string): Promise<string> {
    check("readUntil: the text", text, NAME);
    const found = await this.#readThrough(text);
    if (found !== undefined) return found;
    const rest = decodeText(this.#unread.peek(Infinity), this.#ccsid).slice(-SHOWN_CHARACTERS);
    throw new Error(`the output ended without ${JSON.stringify(text)}, after ${JSON.stringify(rest)}`);
  }
}
