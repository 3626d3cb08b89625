import type { Address } from "@pase/emulator";
import {
  ALL_SEGMENTS_LIMIT,
  ErrnoError,
  type Image,
  ipcOf,
  type Local,
  PAGE_SIZE,
  R_OK,
  SharedSegment,
  W_OK,
} from "@pase/kernel";
import {
  arrayOf,
  cConstants,
  cFunction,
  constVoidPointer,
  cStruct,
  cTypedef,
  flagsOf,
  int,
  longLong,
  oneOf,
  opaquePointer,
  orErrno,
  pointerTo,
  size_t,
  uint,
  ulong,
} from "../declare/index.ts";
import { key_t, pid_t, time_t } from "../types/sys-types.ts";
import { AMONG_GUESTS, controlObject, creationFlags, ipc_perm, ipcCommands } from "./keys.ts";

export const attachFlags = cConstants({ SHM_RDONLY: 0o10000, SHM_RND: 0o20000, SHM_MAP: 0o4000 });
export const segmentValues = cConstants({ SHMLBA: 0x1000_0000, SHM_R: 0o400, SHM_W: 0o200 });
export const shmatt_t = cTypedef("shmatt_t", ulong);
export const shmid_ds = cStruct("struct shmid_ds", {
  shm_perm: ipc_perm,
  shm_segsz: size_t,
  shm_lpid: pid_t,
  shm_cpid: pid_t,
  shm_nattch: shmatt_t,
  shm_cnattch: shmatt_t,
  shm_atime: time_t,
  shm_dtime: time_t,
  shm_ctime: time_t,
  _handle: uint,
  _extshm: int,
  shm_pagesize: longLong,
  _reserved: arrayOf(longLong, 3),
});

const attachments: Local<Image, Map<Address, SharedSegment>> = { create: () => new Map(), fork: (all) => new Map(all) };

export const shmget = cFunction(
  { key: key_t, size: size_t, flags: creationFlags },
  orErrno(int),
  ({ kernel, process }, { key, size, flags }) => {
    const { segments } = ipcOf(kernel);
    const id = segments.open(key, flags, process.credentials, (creation) => {
      const segment = new SharedSegment(creation, size, process.pid);
      if (segments.sum((other) => other.size) + size > ALL_SEGMENTS_LIMIT) throw new ErrnoError("ENOMEM");
      return segment;
    });
    if (size > segments.get(id).size) throw new ErrnoError("EINVAL");
    return id;
  },
  AMONG_GUESTS,
);

export const shmat = cFunction(
  { id: int, wanted: { ...opaquePointer, declare: constVoidPointer.declare }, flags: flagsOf(int, attachFlags) },
  orErrno(opaquePointer, -1n),
  ({ kernel, process, image, memory }, { id, wanted, flags }) => {
    const { SHM_RDONLY, SHM_RND, SHM_MAP } = attachFlags.values;
    if (flags & SHM_MAP) throw new ErrnoError("EINVAL");
    const segment = ipcOf(kernel).segments.get(id);
    const mayWrite = !(flags & SHM_RDONLY);
    segment.checkAccess(process.credentials, mayWrite ? R_OK | W_OK : R_OK);
    const at = flags & SHM_RND ? wanted - (wanted % BigInt(segmentValues.values.SHMLBA)) : wanted;
    const address = image.space.map({
      length: segment.size,
      protection: mayWrite ? "write" : "read",
      at,
      source: { object: segment.memory, offset: 0, shared: true, mayWrite },
    });
    if (at !== 0n && memory.valueOf(address) !== at) {
      image.space.release(address, segment.size);
      throw new ErrnoError("EINVAL");
    }
    image.local(attachments).set(address, segment);
    segment.note("attachedAt", process.pid);
    return memory.valueOf(address);
  },
  { partial: "SHM_MAP, which maps a file, gives EINVAL. A segment may lie at any page boundary." },
);

export const shmdt = cFunction({ address: constVoidPointer }, orErrno(int), ({ process, image }, { address }) => {
  const segment = image.local(attachments).get(address);
  if (!segment || image.space.sharedObjectAt(address)?.object !== segment.memory) throw new ErrnoError("EINVAL");
  image.local(attachments).delete(address);
  image.space.release(address, segment.size);
  segment.note("detachedAt", process.pid);
  return 0;
});

export const shmctl = cFunction(
  { id: int, command: oneOf(int, ipcCommands), record: pointerTo(shmid_ds) },
  orErrno(int),
  (thread, args) =>
    controlObject(thread, {
      ...args,
      table: ipcOf(thread.kernel).segments,
      describe: ({ size, lastPid, creatorPid, memory, attachedAt, detachedAt, changedAt }, shm_perm) =>
        shmid_ds.store(thread.memory, args.record, {
          shm_perm,
          shm_segsz: size,
          shm_lpid: lastPid,
          shm_cpid: creatorPid,
          shm_nattch: memory.mappings,
          shm_cnattch: memory.mappings,
          shm_atime: attachedAt,
          shm_dtime: detachedAt,
          shm_ctime: changedAt,
          shm_pagesize: PAGE_SIZE,
        }),
    }),
);
