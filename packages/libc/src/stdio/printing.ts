import type { Address } from "@pase/emulator";
import { bytesOf, type GuestThread, type Task } from "@pase/kernel";
import { charPointer, cString, int, pointerTo, size_t, writeBytes } from "../declare/index.ts";
import { formatted } from "../format/printer.ts";
import type { Printout } from "../format/printout.ts";
import { printingPair } from "../format/variadic-pair.ts";
import { heapOf } from "../heap/heap.ts";
import { advance, available } from "./buffer.ts";
import { Flag, filePointer } from "./file.ts";
import { standardStream } from "./stream.ts";
import { writePieces } from "./writing.ts";

function* asBytes(pieces: Iterable<string>): Generator<Uint8Array> {
  for (const piece of pieces) yield bytesOf(piece);
}

function toStream(thread: GuestThread, file: Address, out: Printout): number | Task<number> {
  const { memory } = thread;
  const fits = out.isShort && available(memory, file, Flag.writing) > out.count;
  if (!fits) return writePieces(thread, file, asBytes(out.pieces()), out.count);
  out.store(memory, advance(memory, file, out.count), out.count);
  return out.count;
}

function toBuffer({ memory }: GuestThread, to: Address, size: number, out: Printout): number {
  if (size === 0) return out.count;
  const length = Math.min(out.count, size - 1);
  if (out.isShort) out.store(memory, to, length);
  else {
    let done = 0;
    for (const piece of out.pieces()) {
      writeBytes(memory, to + done, piece.slice(0, length - done));
      done += piece.length;
      if (done >= length) break;
    }
  }
  memory.setU8(to + length, 0);
  return out.count;
}

const CHOICES =
  "Infinity and NaN are `inf` and `nan`, as C has them, where AIX by default writes `INF` and `NaNQ`. " +
  "`%p` has no `0x`, as on AIX.";

export const [printf, vprintf] = printingPair(
  { format: cString },
  (thread, { format, rest }) => toStream(thread, standardStream(thread, 1), formatted(thread, format, rest.address)),
  { note: CHOICES },
);

export const [fprintf, vfprintf] = printingPair(
  { file: filePointer, format: cString },
  (thread, { file, format, rest }) => toStream(thread, file, formatted(thread, format, rest.address)),
);

export const [sprintf, vsprintf] = printingPair({ to: charPointer, format: cString }, (thread, { to, format, rest }) =>
  toBuffer(thread, to, Number.POSITIVE_INFINITY, formatted(thread, format, rest.address)),
);

export const [snprintf, vsnprintf] = printingPair(
  { to: charPointer, size: size_t, format: cString },
  (thread, { to, size, format, rest }) => toBuffer(thread, to, size, formatted(thread, format, rest.address)),
);

export const [asprintf, vasprintf] = printingPair(
  { result: pointerTo(charPointer), format: cString },
  (thread, { result, format, rest }) => {
    const out = formatted(thread, format, rest.address);
    const block = heapOf(thread.image).allocate(out.count + 1);
    thread.memory.setPointer(result, block);
    return toBuffer(thread, block, out.count + 1, out);
  },
);

export const [dprintf, vdprintf] = printingPair({ fd: int, format: cString }, function* (thread, { fd, format, rest }) {
  const out = formatted(thread, format, rest.address);
  for (let bytes of asBytes(out.pieces())) {
    while (bytes.length > 0) bytes = bytes.subarray(yield* thread.process.files.write(fd, bytes));
  }
  return out.count;
});
