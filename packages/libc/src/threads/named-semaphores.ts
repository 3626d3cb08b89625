import type { Address } from "@pase/emulator";
import {
  type ByteString,
  ErrnoError,
  type GuestThread,
  type Image,
  type Kernel,
  type Local,
  modeAllows,
  O_CREAT,
  O_EXCL,
  PAGE_SIZE,
  SharedMemory,
} from "@pase/kernel";
import { cConstants, cFunction, cString, flagsOf, int, optional, orErrno, pointerTo, uint } from "../declare/index.ts";
import { openFlags } from "../files/opening.ts";
import { systemLimits } from "../types/limits.ts";
import { mode_t } from "../types/sys-types.ts";
import { invalidUnless } from "./attribute-object.ts";
import { LARGEST_SEMAPHORE, sem_t } from "./semaphores.ts";

export const semaphoreResults = cConstants({ SEM_FAILED: "((sem_t *)-1)" });

const MOST_NAMES = 32768;
const READ_AND_WRITE = 0o6;

interface NamedSemaphore {
  readonly memory: SharedMemory;
  readonly uid: number;
  readonly gid: number;
  readonly permissions: number;
}

interface Opening {
  readonly semaphore: NamedSemaphore;
  readonly address: Address;
  count: number;
}

const NAMES: Local<Kernel, Map<ByteString, NamedSemaphore>> = { create: () => new Map() };
const OPENINGS: Local<Image, Opening[]> = { create: () => [], fork: (all) => all.map((each) => ({ ...each })) };

function create({ kernel, process }: GuestThread, name: ByteString, mode: number, value: number): NamedSemaphore {
  invalidUnless(value <= LARGEST_SEMAPHORE);
  if (kernel.local(NAMES).size >= MOST_NAMES) throw new ErrnoError("ENOSPC");
  const { euid, egid } = process.credentials;
  const semaphore = { memory: new SharedMemory(), uid: euid, gid: egid, permissions: mode & ~process.files.umask };
  semaphore.memory.store(0, Uint8Array.of(0, 0, value >> 8, value));
  kernel.local(NAMES).set(name, semaphore);
  return semaphore;
}

function find({ kernel, process }: GuestThread, name: ByteString): NamedSemaphore {
  const semaphore = kernel.local(NAMES).get(name);
  if (semaphore === undefined) throw new ErrnoError("ENOENT");
  if (!modeAllows(semaphore, process.credentials, READ_AND_WRITE)) throw new ErrnoError("EACCES");
  return semaphore;
}

export const sem_open = cFunction(
  { name: cString, flags: flagsOf(int, openFlags), mode: optional(mode_t), value: optional(uint) },
  orErrno(pointerTo(sem_t), -1),
  (thread, { name, flags, mode, value }) => {
    const { kernel, image } = thread;
    invalidUnless(name !== "");
    if (name.length > systemLimits.values.PATH_MAX) throw new ErrnoError("ENAMETOOLONG");
    const exists = kernel.local(NAMES).has(name);
    if (exists && flags & O_CREAT && flags & O_EXCL) throw new ErrnoError("EEXIST");
    const semaphore = !exists && flags & O_CREAT ? create(thread, name, mode, value) : find(thread, name);
    let opening = image.local(OPENINGS).find((each) => each.semaphore === semaphore);
    if (opening === undefined) {
      const source = { object: semaphore.memory, offset: 0, shared: true, mayWrite: true };
      opening = { semaphore, address: image.space.map({ length: PAGE_SIZE, protection: "write", source }), count: 0 };
      image.local(OPENINGS).push(opening);
    }
    opening.count++;
    return opening.address;
  },
  { note: "The names belong to one machine, and last as long as it does." },
);

export const sem_close = cFunction({ semaphore: pointerTo(sem_t) }, orErrno(int), ({ image }, { semaphore }) => {
  const openings = image.local(OPENINGS);
  const index = openings.findIndex(({ address }) => address === semaphore);
  invalidUnless(index >= 0);
  if (--openings[index].count > 0) return 0;
  openings.splice(index, 1);
  image.space.release(semaphore, PAGE_SIZE);
  return 0;
});

export const sem_unlink = cFunction({ name: cString }, orErrno(int), (thread, { name }) => {
  if (thread.kernel.local(NAMES).get(name)?.uid !== thread.process.credentials.euid) find(thread, name);
  thread.kernel.local(NAMES).delete(name);
  return 0;
});
