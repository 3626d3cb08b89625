import type { Address, Memory } from "@pase/emulator";
import { ErrnoError, type GuestThread, isErrno, type Task } from "@pase/kernel";
import {
  cFunction,
  charPointer,
  int,
  pointerTo,
  setsErrno,
  showBytes,
  shownAs,
  size_t,
  ssize_t,
  voidPointer,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { advance, available, cursorOf } from "./buffer.ts";
import { BUFSIZ, EOF, Flag, filePointer } from "./file.ts";
import * as shortcuts from "./shortcuts.generated.ts";
import { Stream, standardStream, TRANSFER } from "./stream.ts";

const NEWLINE = 0x0a;

export const fgetc = cFunction(
  { file: filePointer },
  setsErrno(int),
  (thread, { file }) => {
    const { memory } = thread;
    if (available(memory, file, Flag.reading) > 0) return memory.u8(advance(memory, file, 1));
    const stream = new Stream(thread, file);
    return stream.locked(stream.getByte());
  },
  { shortcut: { code: shortcuts.fgetc } },
);

export const getchar = cFunction(
  {},
  setsErrno(int),
  (thread) => fgetc.body(thread, { file: standardStream(thread, 0) }),
  { shortcut: { code: shortcuts.getchar, state: (image) => standardStream({ image }, 0) } },
);

export const getc = fgetc;
export const getc_unlocked = fgetc;
export const getchar_unlocked = getchar;
export const __filbuf = fgetc;

function* ungetSlowly(stream: Stream, byte: number): Task<number> {
  return (yield* stream.locked(stream.unget(byte))) ? byte : EOF;
}

export const ungetc = cFunction(
  { character: int, file: filePointer },
  setsErrno(int),
  (thread, { character, file }) => (character === EOF ? EOF : ungetSlowly(new Stream(thread, file), character & 0xff)),
  { shortcut: { code: shortcuts.ungetc } },
);

function* readBlock(thread: GuestThread, stream: Stream, to: Address, length: number): Task<number> {
  const { memory } = thread;
  let done = 0;
  try {
    while (done < length) {
      let count = Math.min(length - done, TRANSFER);
      if (stream.unread === 0 && (count >= BUFSIZ || stream.has(Flag.unbuffered))) {
        const bytes = yield* stream.readDirectly(count);
        memory.write(to + done, bytes);
        count = bytes.length;
      } else {
        yield* stream.fill();
        count = Math.min(count, stream.unread);
        memory.copy(to + done, advance(memory, stream.address, count), count);
      }
      if (count === 0) break;
      done += count;
    }
  } catch (error) {
    if (!isErrno(error)) throw error;
    thread.errno = error.errno;
  }
  return done;
}

function* readItems(thread: GuestThread, file: Address, to: Address, size: number, count: number): Task<number> {
  const stream = new Stream(thread, file);
  return Math.floor((yield* stream.locked(readBlock(thread, stream, to, size * count))) / size);
}

const items = shownAs(voidPointer, (to, memory, siblings) =>
  typeof siblings?.result === "number"
    ? showBytes(to, Number(siblings.size) * siblings.result, memory)
    : voidPointer.show(to, memory),
);

export const fread = cFunction(
  { to: items, size: size_t, count: size_t, file: filePointer },
  size_t,
  (thread, { to, size, count, file }) => {
    const { memory } = thread;
    const length = size * count;
    if (length === 0) return 0;
    if (available(memory, file, Flag.reading) < length) return readItems(thread, file, to, size, count);
    memory.copy(to, advance(memory, file, length), length);
    return count;
  },
  { shortcut: { code: shortcuts.fread } },
);

/** How much of the `unread` bytes belongs to a line that may take `limit` more; negative if the line goes on. */
function linePart(memory: Memory, file: Address, unread: number, delimiter: number, limit: number): number {
  const found = memory.indexOf(cursorOf(memory, file), delimiter, Math.min(unread, limit));
  return found >= 0 ? found + 1 : unread >= limit ? limit : -unread;
}

function takeString(memory: Memory, file: Address, to: Address, length: number): void {
  memory.copy(to, advance(memory, file, length), length);
  memory.setU8(to + length, 0);
}

/** Reads up to a delimiter and adds a NUL. `place` gives a buffer with room for so many bytes. */
function* readLine(
  { memory }: GuestThread,
  stream: Stream,
  delimiter: number,
  limit: number,
  place: (size: number) => Address,
): Task<number> {
  let length = 0;
  for (let more = true; more && (yield* stream.fill()); ) {
    const part = linePart(memory, stream.address, stream.unread, delimiter, limit - length);
    const count = Math.abs(part);
    takeString(memory, stream.address, place(length + count + 1) + length, count);
    length += count;
    more = part < 0;
  }
  return length;
}

function* getLineSlowly(thread: GuestThread, file: Address, to: Address, limit: number): Task<number> {
  const stream = new Stream(thread, file);
  return yield* stream.locked(readLine(thread, stream, NEWLINE, limit, () => to));
}

function* getStringSlowly(thread: GuestThread, file: Address, to: Address, limit: number): Task<Address> {
  return (yield* getLineSlowly(thread, file, to, limit)) > 0 ? to : 0;
}

export const fgets = cFunction(
  { to: charPointer, size: int, file: filePointer },
  setsErrno(charPointer),
  (thread, { to, size, file }) => {
    const { memory } = thread;
    if (size <= 0) return 0;
    const count =
      size === 1 ? 0 : linePart(memory, file, Math.max(0, available(memory, file, Flag.reading)), NEWLINE, size - 1);
    if (count <= 0 && size > 1) return getStringSlowly(thread, file, to, size - 1);
    takeString(memory, file, to, count);
    return to;
  },
);

export const gets = cFunction({ to: charPointer }, setsErrno(charPointer), function* (thread, { to }) {
  const length = yield* getLineSlowly(thread, standardStream(thread, 0), to, Number.POSITIVE_INFINITY);
  if (length === 0) return 0;
  if (thread.memory.u8(to + length - 1) === NEWLINE) thread.memory.setU8(to + length - 1, 0);
  return to;
});

const SHORTEST_LINE_BUFFER = 120;

/** Where `getdelim` is told to keep its buffer, and that buffer's size. */
interface LineBuffer {
  readonly line: Address;
  readonly capacity: Address;
}

function grownTo({ memory, image }: GuestThread, { line, capacity }: LineBuffer, size: number): Address {
  if (memory.pointer(line) === 0 || memory.size(capacity) < size) {
    const grown = Math.max(size * 2, SHORTEST_LINE_BUFFER);
    memory.setPointer(line, heapOf(image).resize(memory.pointer(line), grown));
    memory.setSize(capacity, grown);
  }
  return memory.pointer(line);
}

function* getDelimitedSlowly(thread: GuestThread, buffer: LineBuffer, delimiter: number, file: Address): Task<number> {
  const stream = new Stream(thread, file);
  const place = (size: number): Address => grownTo(thread, buffer, size);
  return (yield* stream.locked(readLine(thread, stream, delimiter, Number.POSITIVE_INFINITY, place))) || EOF;
}

function getDelimited(
  thread: GuestThread,
  buffer: LineBuffer,
  delimiter: number,
  file: Address,
): number | Task<number> {
  const { memory } = thread;
  if (buffer.line === 0 || buffer.capacity === 0) throw new ErrnoError("EINVAL");
  const count = memory.indexOf(cursorOf(memory, file), delimiter, available(memory, file, Flag.reading)) + 1;
  if (count === 0) return getDelimitedSlowly(thread, buffer, delimiter, file);
  takeString(memory, file, grownTo(thread, buffer, count + 1), count);
  return count;
}

export const getdelim = cFunction(
  { line: pointerTo(charPointer), capacity: pointerTo(size_t), delimiter: int, file: filePointer },
  setsErrno(ssize_t),
  (thread, args) => getDelimited(thread, args, args.delimiter & 0xff, args.file),
);

export const getline = cFunction(
  { line: pointerTo(charPointer), capacity: pointerTo(size_t), file: filePointer },
  setsErrno(ssize_t),
  (thread, args) => getDelimited(thread, args, NEWLINE, args.file),
);

export const getw = cFunction({ file: filePointer }, setsErrno(int), function* (thread, { file }) {
  const stream = new Stream(thread, file);
  let word = 0;
  for (let index = 0; index < 4; index++) {
    const byte = yield* stream.locked(stream.getByte());
    if (byte === EOF) return EOF;
    word = (word << 8) | byte;
  }
  return word;
});

export const fgetc_unlocked = fgetc;
export const fgets_unlocked = fgets;
export const fread_unlocked = fread;
