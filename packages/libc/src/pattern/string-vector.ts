/** The growing list of strings that `glob_t` and `wordexp_t` both start with. */
import type { Address } from "@pase/emulator";
import type { ByteString, GuestThread } from "@pase/kernel";
import { cStruct, size_t, voidPointer } from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";

const vector = cStruct("struct string_vector", { count: size_t, list: voidPointer, reserved: size_t });

export function emptyStrings({ memory }: GuestThread, address: Address, keepsReserved: boolean): void {
  vector.update(memory, address, { count: 0, list: 0, reserved: keepsReserved ? undefined : 0 });
}

export function appendStrings({ image, memory }: GuestThread, address: Address, strings: ByteString[]): void {
  const [heap, { count, list: old, reserved }, { pointerSize }] = [heapOf(image), vector.load(memory, address), memory];
  const list = heap.allocateZeroed((reserved + count + strings.length + 1) * pointerSize);
  if (old !== 0) {
    memory.copy(list, old, (reserved + count) * pointerSize);
    heap.free(old);
  }
  vector.update(memory, address, { list });
  for (const [index, text] of strings.entries()) {
    memory.setPointer(list + (reserved + count + index) * pointerSize, heap.allocateString(text));
    vector.update(memory, address, { count: count + index + 1 });
  }
}

export function freeStrings(thread: GuestThread, address: Address): void {
  const { image, memory } = thread;
  const [heap, { count, list, reserved }] = [heapOf(image), vector.load(memory, address)];
  if (list === 0) return;
  const end = Math.min(reserved + count, Math.floor(heap.usableSize(list) / memory.pointerSize));
  for (let index = reserved; index < end; index++) heap.free(memory.pointer(list + index * memory.pointerSize));
  heap.free(list);
  emptyStrings(thread, address, true);
}
