import type { Address, Memory } from "@pase/emulator";
import { ErrnoError, type GuestThread, isErrno, SEEK_CUR, SEEK_END, type Task } from "@pase/kernel";
import { settled } from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { advance } from "./buffer.ts";
import { type Device, descriptorDevice, memoryDevice } from "./devices.ts";
import { _iob, BUFSIZ, EOF, FILE, Flag } from "./file.ts";
import { lockStream, unlockStream } from "./locks.ts";

/** Room before each buffer for what `ungetc` pushes back. */
const PUSHBACK = 64;
const NEWLINE = 0x0a;
/** A large transfer goes in parts, so that the host never holds much of it. */
export const TRANSFER = 1 << 20;

const cursorField = FILE.field("_ptr");
const countField = FILE.field("_cnt");
const baseField = FILE.field("_base");
const endField = FILE.field("_bufendp");
const flagField = FILE.field("_flag");
const descriptorField = FILE.field("_file");
const sizeField = FILE.field("__buffer_size");
const memoryField = FILE.field("__memory");

export function standardStream({ image }: Pick<GuestThread, "image">, fd: 0 | 1 | 2): Address {
  return _iob.address(image) + fd * FILE.size(image.bits);
}

/** A view of a guest's `FILE`. A failure sets the stream's error flag and throws `ErrnoError`. */
export class Stream {
  readonly address: Address;
  /** How many bytes `write` has accepted through this view, for callers that report a part. */
  written = 0;
  readonly #thread: GuestThread;
  readonly #memory: Memory;

  constructor(thread: GuestThread, address: Address) {
    this.address = address;
    this.#thread = thread;
    this.#memory = thread.memory;
  }

  has(flags: number): boolean {
    return (flagField.get(this.#memory, this.address) & flags) !== 0;
  }

  change(set: number, clear = 0): void {
    flagField.set(this.#memory, this.address, (flagField.get(this.#memory, this.address) & ~clear) | set);
  }

  get isOpen(): boolean {
    return this.has(Flag.reading | Flag.writing | Flag.update);
  }

  get descriptor(): number {
    return descriptorField.get(this.#memory, this.address);
  }

  get cursor(): Address {
    return cursorField.get(this.#memory, this.address);
  }

  /** Inlined `getc` counts below zero before it calls the library. */
  get unread(): number {
    return this.has(Flag.reading) ? Math.max(0, countField.get(this.#memory, this.address)) : 0;
  }

  get unwritten(): number {
    return this.has(Flag.writing) ? this.cursor - this.#base : 0;
  }

  get device(): Device {
    if (!this.isOpen) throw new ErrnoError("EBADF");
    const state = memoryField.get(this.#memory, this.address);
    return state === 0 ? descriptorDevice(this.#thread, this.descriptor) : memoryDevice(this.#thread, state);
  }

  /** Runs `task` with other threads kept out, since it may have to wait. */
  *locked<T>(task: Task<T>): Task<T> {
    yield* lockStream(this.#thread, this.address);
    try {
      return yield* task;
    } finally {
      unlockStream(this.#thread, this.address);
    }
  }

  *write(bytes: Uint8Array): Task<void> {
    yield* this.#turnTo(Flag.writing);
    const direct = this.has(Flag.unbuffered) || bytes.length >= this.#capacity;
    while (this.unwritten > (direct ? 0 : this.#capacity - bytes.length)) yield* this.#drain();
    if (direct) {
      for (let done = 0; done < bytes.length; ) {
        const count = yield* this.#transfer(() => this.device.write(bytes.subarray(done)));
        done += count;
        this.written += count;
      }
      return;
    }
    this.#append(bytes);
    if (this.has(Flag.lineBuffered) && bytes.includes(NEWLINE)) yield* this.#drain();
    this.written += bytes.length;
  }

  /** Makes sure that there is something to read in the buffer. Gives false at the end of the file. */
  *fill(): Task<boolean> {
    if (this.unread > 0) return true;
    const bytes = yield* this.readDirectly(0);
    this.#memory.write(this.#base, bytes);
    this.#place(this.#base, bytes.length);
    return bytes.length > 0;
  }

  /** Reads past the buffer, which must be empty. Asks for a buffer's worth if `length` is 0. */
  *readDirectly(length: number): Task<Uint8Array> {
    yield* this.#turnTo(Flag.reading);
    this.#place(this.#base, 0);
    if (this.has(Flag.end)) return new Uint8Array(0);
    if (this.has(Flag.unbuffered | Flag.lineBuffered)) yield* this.#showPrompt();
    const bytes = yield* this.#transfer(() => this.device.read(length || this.#capacity));
    if (bytes.length === 0) this.change(Flag.end);
    return bytes;
  }

  *getByte(): Task<number> {
    return (yield* this.fill()) ? this.#memory.u8(advance(this.#memory, this.address, 1)) : EOF;
  }

  *unget(byte: number): Task<boolean> {
    yield* this.#turnTo(Flag.reading);
    const { cursor, unread } = this;
    if (cursor <= this.#base - PUSHBACK) return false;
    this.#memory.setU8(cursor - 1, byte);
    this.#place(cursor - 1, unread + 1);
    this.change(0, Flag.end);
    return true;
  }

  /** Empties the buffer. Input that was read ahead is given back, unless the file cannot seek. */
  *flush(): Task<void> {
    while (this.unwritten > 0) yield* this.#drain();
    try {
      if (this.unread > 0) this.device.seek(-this.unread, SEEK_CUR);
      this.#idle();
    } catch (error) {
      if (!isErrno(error, "ESPIPE", "EINVAL")) throw error;
    }
  }

  tell(): number {
    const { unwritten } = this;
    const whence = unwritten > 0 && this.has(Flag.appending) ? SEEK_END : SEEK_CUR;
    return this.device.seek(0, whence) + unwritten - this.unread;
  }

  *seek(offset: number, whence: number): Task<void> {
    while (this.unwritten > 0) yield* this.#drain();
    this.device.seek(whence === SEEK_CUR ? offset - this.unread : offset, whence);
    this.#idle();
    this.change(0, Flag.end);
  }

  /** Does nothing while the buffer holds input that cannot be given back. */
  *setBuffering(mode: number, size: number): Task<boolean> {
    yield* this.flush();
    if (this.unread > 0) return false;
    this.dropBuffer();
    sizeField.set(this.#memory, this.address, Math.min(size, TRANSFER));
    this.change(mode | Flag.bufferingChosen, Flag.unbuffered | Flag.lineBuffered);
    return true;
  }

  dropBuffer(): void {
    if (this.#base !== 0) heapOf(this.#thread.image).free(this.#base - PUSHBACK);
    FILE.update(this.#memory, this.address, { _ptr: 0, _cnt: 0, _base: 0, _bufendp: 0 });
  }

  get #base(): Address {
    return baseField.get(this.#memory, this.address);
  }

  get #capacity(): number {
    return endField.get(this.#memory, this.address) - this.#base;
  }

  #place(cursor: Address, count: number): void {
    cursorField.set(this.#memory, this.address, cursor);
    countField.set(this.#memory, this.address, count);
  }

  #idle(): void {
    this.#place(this.#base, 0);
    if (this.has(Flag.update)) this.change(0, Flag.reading | Flag.writing);
  }

  /** Unless the stream is fully buffered its count stays 0, which sends inlined `putc` here for each byte. */
  #append(bytes: Uint8Array): void {
    this.#memory.write(this.cursor, bytes);
    const room = this.#capacity - this.unwritten - bytes.length;
    this.#place(this.cursor + bytes.length, this.has(Flag.unbuffered | Flag.lineBuffered) ? 0 : room);
  }

  *#turnTo(direction: number): Task<void> {
    if (this.unread === 0) countField.set(this.#memory, this.address, 0);
    if (!this.has(direction)) {
      if (!this.has(Flag.update)) {
        this.change(Flag.error);
        throw new ErrnoError("EBADF");
      }
      yield* this.flush();
      this.#idle();
      this.change(direction);
    }
    if (!this.has(Flag.wide)) this.change(Flag.narrow);
    if (this.#base === 0) this.#makeBuffer();
  }

  #makeBuffer(): void {
    const { image, process } = this.#thread;
    const isOpen = process.files.descriptors.find(this.descriptor) !== undefined;
    if (!this.has(Flag.bufferingChosen) && isOpen && process.files.isTerminal(this.descriptor)) {
      this.change(Flag.lineBuffered);
    }
    const size = this.has(Flag.unbuffered) ? 1 : sizeField.get(this.#memory, this.address) || BUFSIZ;
    const base = heapOf(image).allocate(PUSHBACK + size) + PUSHBACK;
    FILE.update(this.#memory, this.address, { _ptr: base, _cnt: 0, _base: base, _bufendp: base + size });
  }

  /** The bytes leave the buffer first, because a signal handler may use the stream while this waits. */
  *#drain(): Task<void> {
    let rest = this.#memory.read(this.#base, this.unwritten);
    this.#place(this.#base, 0);
    try {
      while (rest.length > 0) rest = rest.subarray(yield* this.#transfer(() => this.device.write(rest)));
    } catch (error) {
      if (isErrno(error, "EINTR", "EAGAIN") && this.unwritten === 0) this.#append(rest);
      throw error;
    }
  }

  *#transfer<T>(outcome: () => T | Task<T>): Task<T> {
    try {
      return yield* settled(outcome());
    } catch (error) {
      if (isErrno(error)) this.change(Flag.error);
      throw error;
    }
  }

  /** Before a program waits for a line, the user must see what it has asked. */
  *#showPrompt(): Task<void> {
    const output = new Stream(this.#thread, standardStream(this.#thread, 1));
    try {
      if (output.has(Flag.lineBuffered) && output.unwritten > 0) yield* output.locked(output.flush());
    } catch (error) {
      if (!isErrno(error)) throw error;
    }
  }
}
