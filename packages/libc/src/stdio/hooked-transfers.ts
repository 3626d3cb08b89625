/**
 * Buffering makes it hard to say which stdio call will touch a file, so a hook on `read` or `write` is also given the
 * transfers that streams make. A trace is not: it shows what programs call.
 */
import type { Address } from "@pase/emulator";
import { ErrnoError, type GuestThread, type Kernel, type Local, type Task } from "@pase/kernel";
import { type Body, settled } from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";

/** `find` gives the function with its hooks, or nothing if it has none. */
export const HOOKED_TRANSFERS: Local<Kernel, { find?(name: "read" | "write"): Body | undefined }> = {
  create: () => ({}),
};

/** Hooks expect the bytes in the guest's memory. */
function* withBuffer<T>({ image, process }: GuestThread, size: number, work: (buffer: Address) => Task<T>): Task<T> {
  const buffer = heapOf(image).allocate(size);
  try {
    return yield* work(buffer);
  } finally {
    if (process.isAlive) heapOf(image).free(buffer);
  }
}

function* transfer(
  thread: GuestThread,
  body: Body,
  fd: number,
  buffer: Address,
  count: number,
  least: number,
): Task<number> {
  const moved = (yield* settled(body(thread, { fd, buffer, count }))) as number;
  if (moved < least) throw new ErrnoError("EIO");
  return Math.min(moved, count);
}

export function readThrough(thread: GuestThread, read: Body, fd: number, length: number): Task<Uint8Array> {
  return withBuffer(thread, length, function* (buffer) {
    return thread.memory.read(buffer, yield* transfer(thread, read, fd, buffer, length, 0));
  });
}

/** A stream would try again for ever after a write that took nothing, so that is a failure. */
export function writeThrough(thread: GuestThread, write: Body, fd: number, bytes: Uint8Array): Task<number> {
  return withBuffer(thread, bytes.length, (buffer) => {
    thread.memory.write(buffer, bytes);
    return transfer(thread, write, fd, buffer, bytes.length, Math.min(bytes.length, 1));
  });
}
