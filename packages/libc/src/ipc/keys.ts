// <sys/ipc.h>: what message queues, semaphores and shared memory have in common.
import type { Address } from "@pase/emulator";
import {
  ErrnoError,
  type GuestThread,
  IPC_CREAT,
  IPC_EXCL,
  IPC_PRIVATE,
  type IpcObject,
  type IpcTable,
  R_OK,
} from "@pase/kernel";
import {
  cConstants,
  cFunction,
  cString,
  cStruct,
  flagsOf,
  int,
  type StoredAs,
  setsErrno,
  ushort,
} from "../declare/index.ts";
import { gid_t, key_t, mode_t, uid_t } from "../types/sys-types.ts";

export const ipcFlags = cConstants({ IPC_CREAT, IPC_EXCL, IPC_NOWAIT: 0o4000 });
export const ipcCommands = cConstants({ IPC_RMID: 0, IPC_SET: 101, IPC_STAT: 102 });
export const ipcValues = cConstants({ IPC_PRIVATE, IPC_R: 0o400, IPC_W: 0o200 });
export const ipc_perm = cStruct("struct ipc_perm", {
  uid: uid_t,
  gid: gid_t,
  cuid: uid_t,
  cgid: gid_t,
  mode: mode_t,
  seq: ushort,
  _reserved: ushort,
  key: key_t,
});

export const AMONG_GUESTS = { note: "System V objects belong to one machine. The host's `ipcs` does not list them." };
export const creationFlags = flagsOf(int, ipcFlags);
export const mayWait = (flags: number): boolean => !(flags & ipcFlags.values.IPC_NOWAIT);

interface Control<T> {
  table: IpcTable<T & IpcObject>;
  id: number;
  command: number;
  /** The object's own struct, which begins with its `ipc_perm`. */
  record: Address;
  describe(object: T, permissions: StoredAs<typeof ipc_perm>): void;
  /** What IPC_SET changes beyond the owner and mode. */
  change?(object: T): void;
}

/** IPC_RMID, IPC_SET and IPC_STAT. */
export function controlObject<T>(
  { process, memory }: GuestThread,
  { table, id, command, record, describe, change }: Control<T>,
): number {
  const { IPC_RMID, IPC_SET, IPC_STAT } = ipcCommands.values;
  const who = process.credentials;
  const object = table.get(id);
  if (command === IPC_RMID) table.remove(id, who);
  else if (command === IPC_SET) {
    const { uid, gid, mode } = ipc_perm.load(memory, record);
    object.checkControl(who);
    change?.(object);
    object.setOwner(who, { uid, gid, permissions: mode });
  } else if (command === IPC_STAT) {
    object.checkAccess(who, R_OK);
    const { owner, creator, key } = object;
    describe(object, {
      uid: owner.uid,
      gid: owner.gid,
      cuid: creator.uid,
      cgid: creator.gid,
      mode: owner.permissions,
      key,
    });
  } else throw new ErrnoError("EINVAL");
  return 0;
}

export const ftok = cFunction({ path: cString, project: int }, setsErrno(key_t), ({ process }, { path, project }) => {
  const { device, inode } = process.files.status(path);
  return (project << 24) | (Number(device & 0xffn) << 16) | Number(inode & 0xffffn);
});
