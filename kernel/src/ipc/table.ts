// What the three kinds of System V object share: keys, identifiers and permissions.
import { ErrnoError } from "../errno.ts";
import { type Accessor, modeAllows } from "../files/permissions.ts";
import type { Ownership } from "../files/volume.ts";
import { type Task, WaitQueue, wait } from "../scheduler/task.ts";

export const IPC_PRIVATE = -1;
export const IPC_CREAT = 0o20000;
export const IPC_EXCL = 0o2000;
/** How many objects of each kind a machine can hold. */
export const IPC_OBJECT_LIMIT = 4096;
const ACCESS_BITS = 0o777;

export interface IpcCreation {
  key: number;
  owner: Ownership;
  /** Seconds since 1970 began. */
  now(): number;
}

export abstract class IpcObject {
  readonly key: number;
  readonly creator: Ownership;
  owner: Ownership;
  changedAt: number;
  protected readonly now: () => number;
  protected readonly changed = new WaitQueue();
  #removed = false;

  constructor({ key, owner, now }: IpcCreation) {
    this.key = key;
    this.creator = this.owner = owner;
    this.now = now;
    this.changedAt = now();
  }

  /** Whether the R_OK and W_OK bits are granted, as to its owner or as to its creator. */
  checkAccess(who: Accessor, access: number): void {
    const { owner, creator } = this;
    const asCreator = { ...creator, permissions: owner.permissions };
    if (!modeAllows(who.euid === creator.uid ? asCreator : owner, who, access)) throw new ErrnoError("EACCES");
  }

  checkControl({ euid }: Accessor): void {
    if (![0, this.owner.uid, this.creator.uid].includes(euid)) throw new ErrnoError("EPERM");
  }

  setOwner(who: Accessor, owner: Ownership): void {
    this.checkControl(who);
    this.owner = { ...owner, permissions: owner.permissions & ACCESS_BITS };
    this.changedAt = this.now();
    this.changed.wakeAll();
  }

  remove(): void {
    this.#removed = true;
    this.changed.wakeAll();
  }

  /** These calls are never restarted after a signal. */
  protected *awaitChange(reason: string): Task<void> {
    yield* wait({ reason, queues: [this.changed], onSignal: "fail" });
    if (this.#removed) throw new ErrnoError("EIDRM");
  }
}

/** A machine's objects of one kind. An identifier is never given out twice. */
export class IpcTable<T extends IpcObject> {
  readonly #objects = new Map<number, T>();
  readonly #identifiers = new Map<number, number>();
  readonly #now: () => number;
  #lastIdentifier = 0;

  constructor(now: () => number) {
    this.#now = now;
  }

  get(identifier: number): T {
    const object = this.#objects.get(identifier);
    if (!object) throw new ErrnoError("EINVAL");
    return object;
  }

  /** Finds or makes the object for a key, as `msgget`, `semget` and `shmget` do. */
  open(key: number, flags: number, who: Accessor, create: (creation: IpcCreation) => T): number {
    const existing = this.#identifiers.get(key);
    if (existing !== undefined) {
      if (flags & IPC_CREAT && flags & IPC_EXCL) throw new ErrnoError("EEXIST");
      this.get(existing).checkAccess(who, ((flags >> 6) | (flags >> 3) | flags) & 0o6);
      return existing;
    }
    if (key !== IPC_PRIVATE && !(flags & IPC_CREAT)) throw new ErrnoError("ENOENT");
    if (this.#objects.size >= IPC_OBJECT_LIMIT) throw new ErrnoError("ENOSPC");
    const owner = { uid: who.euid, gid: who.egid, permissions: flags & ACCESS_BITS };
    const object = create({ key, owner, now: this.#now });
    this.#objects.set(++this.#lastIdentifier, object);
    if (key !== IPC_PRIVATE) this.#identifiers.set(key, this.#lastIdentifier);
    return this.#lastIdentifier;
  }

  remove(identifier: number, who: Accessor): void {
    const object = this.get(identifier);
    object.checkControl(who);
    this.#objects.delete(identifier);
    this.#identifiers.delete(object.key);
    object.remove();
  }

  sum(measure: (object: T) => number): number {
    let total = 0;
    for (const object of this.#objects.values()) total += measure(object);
    return total;
  }
}
