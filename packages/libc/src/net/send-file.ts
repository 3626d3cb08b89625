// AIX's counterpart of `sendfile`.
import type { Address } from "@pase/emulator";
import { ErrnoError, type GuestThread, isErrno, type Task } from "@pase/kernel";
import {
  cConstants,
  cFunction,
  cStruct,
  flagsOf,
  int,
  longLong,
  orErrno,
  pointerTo,
  ssize_t,
  uint,
  ulongLong,
  voidPointer,
} from "../declare/index.ts";
import { seekableFile } from "../files/descriptors.ts";
import { socketOf } from "./sockets.ts";

export const sendFileFlags = cConstants({ SF_CLOSE: 1, SF_REUSE: 2, SF_DONT_CACHE: 4, SF_SYNC_CACHE: 8 });
export const sf_parms = cStruct("struct sf_parms", {
  header_data: voidPointer,
  header_length: uint,
  file_descriptor: int,
  file_size: ulongLong,
  file_offset: ulongLong,
  file_bytes: longLong,
  trailer_data: voidPointer,
  trailer_length: uint,
  bytes_sent: ulongLong,
});

const PIECE = 2 ** 18;
/** As `file_bytes`: from the offset to the end. */
const WHOLE_FILE = -1;
const UNFINISHED = 1;

/** Sends the header, the file and the trailer, and keeps the struct up to date so that the same call goes on from there. */
function* sendParts(thread: GuestThread, fd: number, record: Address): Task<number> {
  const { memory, process } = thread;
  const socket = socketOf(thread, fd);
  const left = { ...sf_parms.load(memory, record), bytes_sent: 0 };
  const file = left.file_bytes === 0 ? undefined : seekableFile(thread, left.file_descriptor);
  left.file_size = file?.status().size ?? 0;
  if (left.file_bytes === WHOLE_FILE) left.file_bytes = left.file_size - left.file_offset;
  if (file && (left.file_bytes < 0 || left.file_offset + left.file_bytes > left.file_size))
    throw new ErrnoError("EINVAL");
  sf_parms.update(memory, record, left);
  const fromMemory = (address: Address, length: number): Uint8Array => memory.read(address, length);
  const parts = [
    ["header_data", "header_length", fromMemory],
    ["file_offset", "file_bytes", (offset: number, length: number) => file?.readAt(offset, length)],
    ["trailer_data", "trailer_length", fromMemory],
  ] as const;
  try {
    for (const [position, length, read] of parts) {
      while (left[length] > 0) {
        const bytes = read(left[position], Math.min(left[length], PIECE));
        if (!bytes?.length) throw new ErrnoError("EIO");
        const count = yield* socket.write(bytes, process);
        left[position] += count;
        left[length] -= count;
        left.bytes_sent += count;
        sf_parms.update(memory, record, left);
        if (count < bytes.length) return UNFINISHED;
      }
    }
    return 0;
  } catch (error) {
    if (left.bytes_sent > 0 && isErrno(error, "EAGAIN", "EINTR")) return UNFINISHED;
    throw error;
  }
}

export const send_file = cFunction(
  { fd: pointerTo(int), record: pointerTo(sf_parms), flags: flagsOf(uint, sendFileFlags) },
  orErrno(ssize_t),
  function* (thread, { fd, record, flags }): Task<number> {
    const { SF_CLOSE, SF_REUSE } = sendFileFlags.values;
    const result = yield* sendParts(thread, int.load(thread.memory, fd), record);
    if (result === UNFINISHED || !(flags & (SF_CLOSE | SF_REUSE))) return result;
    thread.process.files.close(int.load(thread.memory, fd));
    int.store(thread.memory, fd, -1);
    return result;
  },
  { note: "SF_REUSE closes the socket, as SF_CLOSE does." },
);
