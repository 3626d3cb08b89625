/** The functions that `<pwd.h>` and `<grp.h>` have in common, for either kind of record. */
import type { Address, Memory } from "@pase/emulator";
import { type ByteString, ErrnoError, type GuestThread, type Process } from "@pase/kernel";
import {
  type CFunction,
  type CType,
  cFunction,
  charPointer,
  cStatic,
  cString,
  cVoid,
  int,
  orErrorNumber,
  pointerTo,
  setsErrno,
  size_t,
  voidPointer,
  writeString,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { environmentValue } from "../stdlib/environment-list.ts";
import { type Account, type Environment, findAccount } from "./accounts.ts";

/** Hands out the room for a record's strings and lists. Throws ERANGE when there is no more. */
export class Packer {
  readonly #memory: Memory;
  readonly #end: Address;
  #next: Address;

  constructor(memory: Memory, buffer: Address, size: number) {
    this.#memory = memory;
    this.#next = buffer;
    this.#end = buffer + size;
  }

  #take(size: number, alignment = 1): Address {
    const start = Math.ceil(this.#next / alignment) * alignment;
    this.#next = start + size;
    if (this.#next > this.#end) throw new ErrnoError("ERANGE");
    return start;
  }

  string(text: ByteString): Address {
    const address = this.#take(text.length + 1);
    writeString(this.#memory, address, text);
    return address;
  }

  list(texts: readonly ByteString[]): Address {
    const { pointerSize } = this.#memory;
    const list = this.#take((texts.length + 1) * pointerSize, pointerSize);
    for (const [index, pointer] of [...texts.map((text) => this.string(text)), 0].entries()) {
      this.#memory.setPointer(list + index * pointerSize, pointer);
    }
    return list;
  }
}

export interface Database<T extends Account, Stored> {
  readonly record: CType<unknown, Stored>;
  readonly id: CType<number>;
  all(process: Process, environment: Environment): T[];
  pack(account: T, packer: Packer): Stored;
  /** Enough room for `pack`. */
  sizeOf(account: T): number;
}

type LookUp = "byName" | "byId" | "byNameInto" | "byIdInto" | "next" | "rewind";

export const environmentOfThread =
  ({ image }: GuestThread): Environment =>
  (name) =>
    environmentValue(image, name);

export function declareLookUps<T extends Account, Stored>({
  record,
  id,
  all,
  pack,
  sizeOf,
}: Database<T, Stored>): Record<LookUp, CFunction> {
  const [shared, sharedStrings, position] = [cStatic(record), cStatic(voidPointer), cStatic(int)];
  const accounts = (thread: GuestThread): T[] => all(thread.process, environmentOfThread(thread));

  function share({ image, memory }: GuestThread, account: T | undefined): Address {
    if (!account) return 0;
    const [heap, size] = [heapOf(image), sizeOf(account)];
    const [before, strings] = [sharedStrings.get(image), heap.allocate(size)];
    sharedStrings.set(image, strings);
    if (before !== 0) heap.free(before);
    shared.set(image, pack(account, new Packer(memory, strings, size)));
    return shared.address(image);
  }

  const pointer = pointerTo(record);
  const sharing = (key: CType<ByteString | number, number>): CFunction =>
    cFunction({ key }, setsErrno(pointer), (thread, { key }) => share(thread, findAccount(accounts(thread), key)));
  const filling = (key: CType<ByteString | number, number>): CFunction =>
    cFunction(
      { key, into: pointer, buffer: charPointer, size: size_t, found: pointerTo(pointer) },
      orErrorNumber(int),
      (thread, { key, into, buffer, size, found }) => {
        const [{ memory }, account] = [thread, findAccount(accounts(thread), key)];
        memory.setPointer(found, 0);
        if (!account) return 0;
        record.store(memory, into, pack(account, new Packer(memory, buffer, size)));
        memory.setPointer(found, into);
        return 0;
      },
    );

  return {
    byName: sharing(cString),
    byId: sharing(id),
    byNameInto: filling(cString),
    byIdInto: filling(id),
    next: cFunction({}, setsErrno(pointer), (thread) => {
      const index = position.get(thread.image);
      position.set(thread.image, index + 1);
      return share(thread, accounts(thread)[index]);
    }),
    rewind: cFunction({}, cVoid, ({ image }) => position.set(image, 0)),
  };
}
