import type { Address } from "@pase/emulator";
import { ErrnoError, type GuestThread, SEEK_CUR, SEEK_SET, type Task } from "@pase/kernel";
import { cStruct, int, size_t, voidPointer } from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { HOOKED_TRANSFERS, readThrough, writeThrough } from "./hooked-transfers.ts";

/** What lies behind a stream's buffer. */
export interface Device {
  read(length: number): Uint8Array | Task<Uint8Array>;
  write(bytes: Uint8Array): number | Task<number>;
  seek(offset: number, whence: number): number;
  close(): void;
}

export function descriptorDevice(thread: GuestThread, fd: number): Device {
  const { files } = thread.process;
  return {
    read(length) {
      const hooked = thread.kernel.local(HOOKED_TRANSFERS).find?.("read");
      return hooked ? readThrough(thread, hooked, fd, length) : files.read(fd, length);
    },
    write(bytes) {
      const hooked = thread.kernel.local(HOOKED_TRANSFERS).find?.("write");
      return hooked ? writeThrough(thread, hooked, fd, bytes) : files.write(fd, bytes);
    },
    seek: (offset, whence) => files.seek(fd, offset, whence),
    close: () => files.close(fd),
  };
}

/** The state of a stream from `fmemopen` or `open_memstream`. Only the second has the two `report` pointers. */
export const memoryFile = cStruct("struct memory_file", {
  data: voidPointer,
  capacity: size_t,
  length: size_t,
  position: size_t,
  reportData: voidPointer,
  reportLength: voidPointer,
  ownsData: int,
  appends: int,
});

export function memoryDevice({ memory, image }: GuestThread, address: Address): Device {
  const file = memoryFile.load(memory, address);
  const grows = file.reportData !== 0;
  const save = (): void => {
    memoryFile.update(memory, address, file);
    if (!grows) return;
    memory.setPointer(file.reportData, file.data);
    memory.setSize(file.reportLength, Math.min(file.position, file.length));
  };
  const makeRoom = (end: number): void => {
    if (!grows || end < file.capacity) return;
    const capacity = Math.max(end + 1, file.capacity * 2);
    file.data = heapOf(image).resize(file.data, capacity);
    memory.fill(file.data + file.capacity, 0, capacity - file.capacity);
    file.capacity = capacity;
  };
  return {
    read(length) {
      const bytes = memory.read(file.data + file.position, Math.max(0, Math.min(length, file.length - file.position)));
      file.position += bytes.length;
      save();
      return bytes;
    },
    write(bytes) {
      if (file.appends) file.position = file.length;
      makeRoom(file.position + bytes.length);
      const count = Math.min(bytes.length, file.capacity - file.position);
      if (count <= 0) throw new ErrnoError("ENOSPC");
      memory.write(file.data + file.position, bytes, 0, count);
      file.position += count;
      if (file.position > file.length) {
        file.length = file.position;
        if (file.length < file.capacity) memory.setU8(file.data + file.length, 0);
      }
      save();
      return count;
    },
    seek(offset, whence) {
      const position = offset + (whence === SEEK_SET ? 0 : whence === SEEK_CUR ? file.position : file.length);
      if (position < 0 || (!grows && position > file.capacity)) throw new ErrnoError("EINVAL");
      file.position = position;
      save();
      return position;
    },
    close() {
      if (file.ownsData) heapOf(image).free(file.data);
      heapOf(image).free(address);
    },
  };
}
