// `<sys/acl.h>`. GNU's programs copy a file's mode through it.
import type { Address, Memory } from "@pase/emulator";
import { ErrnoError, type FileStatus, type StatusChange } from "@pase/kernel";
import { cConstants, cString, cStruct, int, pointerTo, uint, ushort } from "../declare/index.ts";
import { fileAction } from "./action.ts";

export const acl = cStruct("struct acl", {
  acl_len: uint,
  acl_mode: uint,
  acl_rsvd: ushort,
  u_access: ushort,
  g_access: ushort,
  o_access: ushort,
});

export const listNames = cConstants({ ACL_SIZ: "sizeof(struct acl)", STX_NORMAL: 0, STX_LINK: 1 });

const SPECIAL_BITS = 0o7000;
const ONLY_MODES = { partial: "A list holds only what a mode does. Further entries give EINVAL." };
const list = pointerTo(acl);

function describe(memory: Memory, list: Address, size: number, { permissions }: FileStatus): void {
  const length = acl.size(memory.bits);
  if (size < length) {
    if (size >= uint.size(memory.bits)) memory.setU32(list, length);
    throw new ErrnoError("ENOSPC");
  }
  const [u_access, g_access, o_access] = [6, 3, 0].map((shift) => (permissions >> shift) & 7);
  acl.store(memory, list, { acl_len: length, acl_mode: permissions & SPECIAL_BITS, u_access, g_access, o_access });
}

function changeTo(memory: Memory, list: Address): StatusChange {
  const { acl_len, acl_mode, u_access, g_access, o_access } = acl.load(memory, list);
  if (acl_len !== acl.size(memory.bits) || (u_access | g_access | o_access) > 7) throw new ErrnoError("EINVAL");
  return { permissions: (acl_mode & SPECIAL_BITS) | (u_access << 6) | (g_access << 3) | o_access };
}

export const statacl = fileAction(
  { path: cString, command: int, list, size: int },
  (files, { path, command, list, size }, { memory }) =>
    describe(memory, list, size, files.status(path, { follow: (command & listNames.values.STX_LINK) === 0 })),
);
export const fstatacl = fileAction(
  { fd: int, command: int, list, size: int },
  (files, { fd, list, size }, { memory }) => describe(memory, list, size, files.statusOf(fd)),
);
export const chacl = fileAction(
  { path: cString, list, size: int },
  (files, { path, list }, { memory }) => files.setStatus(path, changeTo(memory, list)),
  ONLY_MODES,
);
export const fchacl = fileAction(
  { fd: int, list, size: int },
  (files, { fd, list }, { memory }) => files.setStatusOf(fd, changeTo(memory, list)),
  ONLY_MODES,
);

/** Callers take ENOSYS to mean that the file system has no such lists, and fall back on the mode. */
export const aclx_get = fileAction(
  {},
  () => {
    throw new ErrnoError("ENOSYS");
  },
  { header: null, partial: "No file system here has typed access lists, so it fails with ENOSYS." },
);
export const [aclx_fget, aclx_put, aclx_fput, aclx_gettypes] = [aclx_get, aclx_get, aclx_get, aclx_get];
