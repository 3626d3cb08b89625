import type { Address } from "@pase/emulator";
import type { GuestThread, Task } from "@pase/kernel";
import { constCharPointer, cString } from "../declare/index.ts";
import { END, NOT_YET, type ScanInput, StringInput, scan } from "../format/scanner.ts";
import { variadicPair } from "../format/variadic-pair.ts";
import { advance } from "./buffer.ts";
import { filePointer } from "./file.ts";
import { Stream, standardStream } from "./stream.ts";

function scanStream(thread: GuestThread, file: Address, format: string, args: Address): Task<number> {
  const { memory } = thread;
  const stream = new Stream(thread, file);
  let ended = false;
  const input: ScanInput = {
    wide: false,
    peek: () => (stream.unread > 0 ? memory.u8(stream.cursor) : ended ? END : NOT_YET),
    advance: () => advance(memory, file, 1),
    *refill() {
      ended = !(yield* stream.fill());
    },
  };
  return stream.locked(scan(thread, input, format, args));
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
