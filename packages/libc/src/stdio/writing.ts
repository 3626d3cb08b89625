import type { Address } from "@pase/emulator";
import { type ByteString, bytesOf, type GuestThread, isErrno, signalDescription, type Task } from "@pase/kernel";
import {
  cFunction,
  constCharPointer,
  constVoidPointer,
  cVoid,
  int,
  optionalString,
  setsErrno,
  showBytes,
  shownAs,
  size_t,
} from "../declare/index.ts";
import { errorText } from "../string/error-text.ts";
import { stringLength } from "../string/strings.ts";
import { advance, available, tryWrite } from "./buffer.ts";
import { Flag, filePointer } from "./file.ts";
import * as shortcuts from "./shortcuts.generated.ts";
import { Stream, standardStream, TRANSFER } from "./stream.ts";

const NEWLINE = 0x0a;

function* writeEach(stream: Stream, pieces: Iterable<Uint8Array>): Task<void> {
  for (const piece of pieces) if (piece.length > 0) yield* stream.write(piece);
}

/** Writes the pieces with no other thread's output between them, and then gives `result`. */
export function* writePieces<T>(thread: GuestThread, file: Address, pieces: Iterable<Uint8Array>, result: T): Task<T> {
  const stream = new Stream(thread, file);
  yield* stream.locked(writeEach(stream, pieces));
  return result;
}

function* piecesAt({ memory }: GuestThread, from: Address, length: number, ending = ""): Generator<Uint8Array> {
  for (let done = 0; done < length; done += TRANSFER) yield memory.read(from + done, Math.min(TRANSFER, length - done));
  yield bytesOf(ending);
}

/** Writes a message of the library's own to `stderr`. If that fails there is nowhere left to say so. */
export function* writeError(thread: GuestThread, text: ByteString): Task<void> {
  try {
    yield* writePieces(thread, standardStream(thread, 2), [bytesOf(text)], undefined);
  } catch (error) {
    if (!isErrno(error)) throw error;
  }
}

export const fputc = cFunction(
  { character: int, file: filePointer },
  setsErrno(int),
  (thread, { character, file }) => {
    const { memory } = thread;
    const byte = character & 0xff;
    if (available(memory, file, Flag.writing) <= 0) return writePieces(thread, file, [Uint8Array.of(byte)], byte);
    memory.setU8(advance(memory, file, 1), byte);
    return byte;
  },
  { shortcut: { code: shortcuts.fputc } },
);

export const putchar = cFunction(
  { character: int },
  setsErrno(int),
  (thread, { character }) => fputc.body(thread, { character, file: standardStream(thread, 1) }),
  { shortcut: { code: shortcuts.putchar, state: (image) => standardStream({ image }, 1) } },
);

export const putc = fputc;
export const putc_unlocked = fputc;
export const putchar_unlocked = putchar;
export const __flsbuf = fputc;

export const fputs = cFunction(
  { text: constCharPointer, file: filePointer },
  setsErrno(int),
  (thread, { text, file }) => {
    const length = stringLength(thread.memory, text);
    return tryWrite(thread.memory, file, text, length)
      ? length
      : writePieces(thread, file, piecesAt(thread, text, length), length);
  },
);

export const puts = cFunction({ text: constCharPointer }, setsErrno(int), (thread, { text }) => {
  const { memory } = thread;
  const file = standardStream(thread, 1);
  const length = stringLength(memory, text);
  const fits = available(memory, file, Flag.writing) > length + 1;
  if (!fits) return writePieces(thread, file, piecesAt(thread, text, length, "\n"), length + 1);
  tryWrite(memory, file, text, length);
  memory.setU8(advance(memory, file, 1), NEWLINE);
  return length + 1;
});

function* writeItems(thread: GuestThread, file: Address, from: Address, size: number, count: number): Task<number> {
  const stream = new Stream(thread, file);
  try {
    yield* stream.locked(writeEach(stream, piecesAt(thread, from, size * count)));
  } catch (error) {
    if (!isErrno(error)) throw error;
    thread.errno = error.errno;
  }
  return Math.floor(stream.written / size);
}

const items = shownAs(constVoidPointer, (from, memory, siblings) =>
  showBytes(from, Number(siblings?.size) * Number(siblings?.count), memory),
);

export const fwrite = cFunction(
  { from: items, size: size_t, count: size_t, file: filePointer },
  size_t,
  (thread, { from, size, count, file }) => {
    if (size === 0 || count === 0) return 0;
    return tryWrite(thread.memory, file, from, size * count) ? count : writeItems(thread, file, from, size, count);
  },
  { shortcut: { code: shortcuts.fwrite } },
);

export const putw = cFunction({ word: int, file: filePointer }, setsErrno(int), (thread, { word, file }) =>
  writePieces(thread, file, [Uint8Array.of(word >> 24, word >> 16, word >> 8, word)], 0),
);

const explain = (thread: GuestThread, prefix: ByteString | undefined, text: string): Task<void> =>
  writeError(thread, `${prefix ? `${prefix}: ` : ""}${text}\n`);

export const perror = cFunction({ prefix: optionalString }, cVoid, (thread, { prefix }) =>
  explain(thread, prefix, errorText(thread.errno)),
);

export const psignal = cFunction(
  { signal: int, prefix: optionalString },
  cVoid,
  (thread, { signal, prefix }) => explain(thread, prefix, signalDescription(signal)),
  { header: "signal.h" },
);

export const fputc_unlocked = fputc;
export const fputs_unlocked = fputs;
export const fwrite_unlocked = fwrite;
