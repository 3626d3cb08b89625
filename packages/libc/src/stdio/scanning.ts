import type { Address, Memory } from "@pase/emulator";
import type { GuestThread, Task } from "@pase/kernel";
import { constCharPointer, cString } from "../declare/index.ts";
import { END, NOT_YET, type ScanInput, StringInput, scan } from "../format/scanner.ts";
import { variadicPair } from "../format/variadic-pair.ts";
import { advance } from "./buffer.ts";
import { filePointer } from "./file.ts";
import { Stream, standardStream } from "./stream.ts";

class StreamInput implements ScanInput {
  readonly wide = false;
  readonly ready: Stream;
  readonly #memory: Memory;
  #hasEnded = false;

  constructor(thread: GuestThread, file: Address) {
    this.ready = new Stream(thread, file);
    this.#memory = thread.memory;
  }

  peek(): number {
    return this.ready.unread > 0 ? this.#memory.u8(this.ready.cursor) : this.#hasEnded ? END : NOT_YET;
  }

  advance(count: number): void {
    advance(this.#memory, this.ready.address, count);
  }

  *refill(): Task<void> {
    this.#hasEnded = !(yield* this.ready.fill());
  }
}

function scanStream(thread: GuestThread, file: Address, format: string, args: Address): Task<number> {
  const input = new StreamInput(thread, file);
  return input.ready.locked(scan(thread, input, format, args));
}

export const [scanf, vscanf] = variadicPair({ format: cString }, (thread, { format, rest }) =>
  scanStream(thread, standardStream(thread, 0), format, rest.address),
);

export const [fscanf, vfscanf] = variadicPair(
  { file: filePointer, format: cString },
  (thread, { file, format, rest }) => scanStream(thread, file, format, rest.address),
);

export const [sscanf, vsscanf] = variadicPair(
  { text: constCharPointer, format: cString },
  (thread, { text, format, rest }) => scan(thread, new StringInput(thread, text, false), format, rest.address),
);
