import type { Address } from "@pase/emulator";
import { bytesOf, ErrnoError, type GuestThread, isErrno, type Task } from "@pase/kernel";
import { cFunction, int, setsErrno, size_t } from "../declare/index.ts";
import { Decoder, encodeText, wideUnits } from "../format/characters.ts";
import { formatted } from "../format/printer.ts";
import { END, NOT_YET, type ScanInput, StringInput, scan } from "../format/scanner.ts";
import { variadicPair } from "../format/variadic-pair.ts";
import { wchar_t, wint_t } from "../types/sys-types.ts";
import { encoded } from "../wchar/conversion-state.ts";
import {
  constWidePointer,
  textOf,
  WEOF,
  widePointer,
  wideSize,
  wideString,
  writeWideString,
} from "../wchar/wide-text.ts";
import { EOF, Flag, filePointer } from "./file.ts";
import { Stream, standardStream } from "./stream.ts";
import { writePieces } from "./writing.ts";

const NEWLINE = 0x0a;

function wideStream(thread: GuestThread, file: Address): Stream {
  const stream = new Stream(thread, file);
  if (!stream.has(Flag.narrow)) stream.change(Flag.wide);
  return stream;
}

export const fwide = cFunction({ file: filePointer, mode: int }, int, (thread, { file, mode }) => {
  const stream = new Stream(thread, file);
  if (mode !== 0 && !stream.has(Flag.wide | Flag.narrow)) stream.change(mode > 0 ? Flag.wide : Flag.narrow);
  return stream.has(Flag.wide) ? 1 : stream.has(Flag.narrow) ? -1 : 0;
});

function* getCharacter(thread: GuestThread, stream: Stream): Task<number> {
  const decoder = new Decoder(thread);
  try {
    for (let byte = yield* stream.getByte(); byte !== EOF; byte = yield* stream.getByte()) {
      const code = decoder.push(byte);
      if (code !== undefined) return code;
    }
    decoder.end();
    return WEOF;
  } catch (error) {
    if (isErrno(error, "EILSEQ")) stream.change(Flag.error);
    throw error;
  }
}

function* ungetCharacter(thread: GuestThread, stream: Stream, code: number): Task<number> {
  if (code === WEOF) return WEOF;
  for (const byte of encoded(thread, code).toReversed()) if (!(yield* stream.unget(byte))) return WEOF;
  return code;
}

export const fgetwc = cFunction({ file: filePointer }, setsErrno(wint_t), (thread, { file }) => {
  const stream = wideStream(thread, file);
  return stream.locked(getCharacter(thread, stream));
});

export const getwchar = cFunction({}, setsErrno(wint_t), (thread) =>
  fgetwc.body(thread, { file: standardStream(thread, 0) }),
);

export const ungetwc = cFunction({ code: wint_t, file: filePointer }, setsErrno(wint_t), (thread, { code, file }) => {
  const stream = wideStream(thread, file);
  return stream.locked(ungetCharacter(thread, stream, code));
});

function* getLine(thread: GuestThread, stream: Stream, to: Address, size: number): Task<Address> {
  const codes: number[] = [];
  while (codes.length < size - 1 && codes.at(-1) !== NEWLINE) {
    const code = yield* getCharacter(thread, stream);
    if (code === WEOF) break;
    codes.push(code);
  }
  if (codes.length === 0 && size !== 1) return 0;
  writeWideString(thread.memory, to, codes);
  return to;
}

export const fgetws = cFunction(
  { to: widePointer, size: int, file: filePointer },
  setsErrno(widePointer),
  (thread, { to, size, file }) => {
    const stream = wideStream(thread, file);
    return stream.locked(getLine(thread, stream, to, size));
  },
);

export const fputwc = cFunction({ code: wchar_t, file: filePointer }, setsErrno(wint_t), (thread, { code, file }) =>
  writePieces(thread, wideStream(thread, file).address, [encoded(thread, code)], code),
);

export const putwchar = cFunction({ code: wchar_t }, setsErrno(wint_t), (thread, { code }) =>
  fputwc.body(thread, { code, file: standardStream(thread, 1) }),
);

export const fputws = cFunction({ codes: wideString, file: filePointer }, setsErrno(int), (thread, { codes, file }) => {
  const bytes = bytesOf(encodeText(thread, textOf(codes)));
  return writePieces(thread, wideStream(thread, file).address, [bytes], bytes.length);
});

export const getwc = fgetwc;
export const putwc = fputwc;

function* encodedPieces(thread: GuestThread, pieces: Iterable<string>): Generator<Uint8Array> {
  for (const piece of pieces) yield bytesOf(encodeText(thread, piece));
}

function printToStream(thread: GuestThread, file: Address, format: number[], args: Address): Task<number> {
  const out = formatted(thread, textOf(format), args, true);
  return writePieces(thread, wideStream(thread, file).address, encodedPieces(thread, out.pieces()), out.count);
}

export const [wprintf, vwprintf] = variadicPair({ format: wideString }, (thread, { format, rest }) =>
  printToStream(thread, standardStream(thread, 1), format, rest.address),
);

export const [fwprintf, vfwprintf] = variadicPair(
  { file: filePointer, format: wideString },
  (thread, { file, format, rest }) => printToStream(thread, file, format, rest.address),
);

export const [swprintf, vswprintf] = variadicPair(
  { to: widePointer, size: size_t, format: wideString },
  (thread, { to, size, format, rest }) => {
    const { memory } = thread;
    const out = formatted(thread, textOf(format), rest.address, true);
    let done = 0;
    for (const piece of out.pieces()) {
      if (done >= size) break;
      const units = wideUnits(memory, piece);
      writeWideString(memory, to + done * wideSize(memory), units.slice(0, size - 1 - done));
      done += units.length;
    }
    if (out.count >= size) throw new ErrnoError("EOVERFLOW");
    return out.count;
  },
);

function* scanCharacters(thread: GuestThread, stream: Stream, format: number[], args: Address): Task<number> {
  let next = NOT_YET;
  const input: ScanInput = {
    wide: true,
    peek: () => next,
    advance() {
      next = NOT_YET;
    },
    *refill() {
      const code = yield* getCharacter(thread, stream);
      next = code === WEOF ? END : code;
    },
  };
  const count = yield* scan(thread, input, textOf(format), args);
  if (next >= 0) yield* ungetCharacter(thread, stream, next);
  return count;
}

function scanStream(thread: GuestThread, file: Address, format: number[], args: Address): Task<number> {
  const stream = wideStream(thread, file);
  return stream.locked(scanCharacters(thread, stream, format, args));
}

export const [wscanf, vwscanf] = variadicPair({ format: wideString }, (thread, { format, rest }) =>
  scanStream(thread, standardStream(thread, 0), format, rest.address),
);

export const [fwscanf, vfwscanf] = variadicPair(
  { file: filePointer, format: wideString },
  (thread, { file, format, rest }) => scanStream(thread, file, format, rest.address),
);

export const [swscanf, vswscanf] = variadicPair(
  { text: constWidePointer, format: wideString },
  (thread, { text, format, rest }) => scan(thread, new StringInput(thread, text, true), textOf(format), rest.address),
);
