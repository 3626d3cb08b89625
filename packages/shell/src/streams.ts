/** Reading and writing descriptors, for a program whose signal handlers must not make it lose data. */
import {
  type ByteString,
  byteString,
  bytesOf,
  isErrno,
  type ProcessFiles,
  RegularFile,
  SEEK_CUR,
  type Task,
  yieldProcessor,
} from "@pase/kernel";
import { settled } from "@pase/libc";
import { Failure } from "./failure.ts";

export const [STDIN, STDOUT, STDERR] = [0, 1, 2];

/** The most that is held in memory as one piece: a script, a line, an expansion, or the input of `sort`. */
export const MAX_TEXT = 64 * 2 ** 20;
const CHUNK = 65_536;
const LINE_GUESS = 256;

export function checkSize(size: number, what: string): void {
  if (size > MAX_TEXT) throw new Failure(`${what} is larger than ${MAX_TEXT / 2 ** 20} MiB`);
}

export function moveDescriptor({ descriptors }: ProcessFiles, from: number, to: number): void {
  if (from === to) return;
  descriptors.set(to, descriptors.get(from));
  descriptors.close(from);
}

export function* uninterrupted<T>(attempt: () => Task<T>): Task<T> {
  for (;;) {
    try {
      return yield* attempt();
    } catch (error) {
      // A program that SIGPIPE or SIGXFSZ has just ended must not go on to complain.
      if (isErrno(error, "EPIPE", "EFBIG")) yield* yieldProcessor();
      if (!isErrno(error, "EINTR")) throw error;
    }
  }
}

export function* writeBytes(files: ProcessFiles, fd: number, bytes: Uint8Array): Task<void> {
  for (let written = 0; written < bytes.length; )
    written += yield* uninterrupted(() => files.write(fd, bytes.subarray(written)));
}

export const writeText = (files: ProcessFiles, fd: number, text: ByteString): Task<void> =>
  writeBytes(files, fd, bytesOf(text));

/** There is nowhere to report a failure to report. */
export function* writeError(files: ProcessFiles, text: ByteString): Task<void> {
  try {
    yield* writeText(files, STDERR, text);
  } catch (error) {
    if (!isErrno(error)) throw error;
  }
}

/** Nothing at the end of the input. */
export function* readChunk(files: ProcessFiles, fd: number, most = CHUNK): Task<Uint8Array> {
  const chunk = yield* uninterrupted(() => files.read(fd, Math.min(most, CHUNK)));
  // An endless device never blocks, and time limits and signals must have their turn.
  if (chunk.length === CHUNK) yield* yieldProcessor();
  return chunk;
}

export function* forEachChunk(files: ProcessFiles, fd: number, work: (chunk: Uint8Array) => unknown): Task<void> {
  for (let chunk = yield* readChunk(files, fd); chunk.length > 0; chunk = yield* readChunk(files, fd))
    yield* settled(work(chunk));
}

export const copyStream = (files: ProcessFiles, from: number, to: number): Task<void> =>
  forEachChunk(files, from, (chunk) => writeBytes(files, to, chunk));

export function* readAll(files: ProcessFiles, fd: number, what: string): Task<ByteString> {
  let text = "";
  yield* forEachChunk(files, fd, (chunk) => {
    text += byteString(chunk);
    checkSize(text.length, what);
  });
  return text;
}

/** Reads a line with its newline, and leaves the rest for the next program. A signal's handler makes it throw EINTR. */
export function* readLine(files: ProcessFiles, fd: number): Task<ByteString> {
  const canSeek = files.descriptors.get(fd) instanceof RegularFile;
  for (let line = ""; ; checkSize(line.length, "a line")) {
    const more = byteString(yield* files.read(fd, canSeek ? LINE_GUESS : 1));
    const end = more.indexOf("\n") + 1;
    if (end > 0 && end < more.length) files.seek(fd, end - more.length, SEEK_CUR);
    if (end > 0 || more === "") return line + more.slice(0, end);
    line += more;
    if (line.length % CHUNK === 0) yield* yieldProcessor();
  }
}
