import type { Address } from "@pase/emulator";
import type { ByteString, Image } from "@pase/kernel";
import { readPointerList, readString } from "../declare/index.ts";

/** The `NAME=value` strings that `environ` points to now. A program may have replaced or edited the list itself. */
export function environmentEntries(image: Image): Address[] {
  return readPointerList(image.memory, image.memory.pointer(image.symbolAddress("environ")));
}

export function entryHasName({ memory }: Image, entry: Address, name: ByteString): boolean {
  for (let index = 0; index < name.length; index++) {
    if (memory.u8(entry + index) !== name.charCodeAt(index)) return false;
  }
  return memory.u8(entry + name.length) === "=".charCodeAt(0);
}

/** Where the value of a variable is, or 0. */
export function valueAddress(image: Image, name: ByteString): Address {
  const { memory } = image;
  // `localtime` asks for TZ at every call, so this makes no list.
  for (let at = memory.pointer(image.symbolAddress("environ")); at !== 0; at += memory.pointerSize) {
    const entry = memory.pointer(at);
    if (entry === 0) break;
    if (entryHasName(image, entry, name)) return entry + name.length + 1;
  }
  return 0;
}

export function environmentValue(image: Image, name: ByteString): ByteString | undefined {
  const address = valueAddress(image, name);
  return address === 0 ? undefined : readString(image.memory, address);
}

export function environmentOf(image: Image): ByteString[] {
  return environmentEntries(image).map((entry) => readString(image.memory, entry));
}
