// `<sys/vmount.h>`: the list of mounted file systems.
import { bytesOf, ErrnoError, isReadOnly, type Mount } from "@pase/kernel";
import {
  arrayOf,
  cConstants,
  cFunction,
  charPointer,
  cSource,
  cStruct,
  int,
  orErrno,
  short,
  uint,
} from "../declare/index.ts";
import { fsid_t } from "./volumes.ts";

export const mountNames = cConstants({
  MCTL_QUERY: 2,
  MNT_READONLY: 1,
  VMT_OBJECT: 0,
  VMT_STUB: 1,
  VMT_HOST: 2,
  VMT_HOSTNAME: 3,
  VMT_INFO: 4,
  VMT_ARGS: 5,
  VMT_LASTINDEX: 5,
});

export const vmount = cStruct("struct vmount", {
  vmt_revision: uint,
  vmt_length: uint,
  vmt_fsid: fsid_t,
  vmt_vfsnumber: int,
  vmt_time: uint,
  vmt_timepad: uint,
  vmt_flags: int,
  vmt_gfstype: int,
  vmt_data: arrayOf(
    cStruct("struct vmt_data", { vmt_off: short, vmt_size: short }),
    mountNames.values.VMT_LASTINDEX + 1,
  ),
});

export const dataMacro = cSource(
  "#define vmt2dataptr(mount, index) ((char *)(mount) + (mount)->vmt_data[index].vmt_off)",
);

/** In the order of their indexes, each padded to whole words. */
function textsOf(mount: Mount): string[] {
  const texts = [mount.volume.onHost ? "host" : "memory", mount.path, "-", "-", "", isReadOnly(mount) ? "ro" : "rw"];
  return texts.map((text) => text.padEnd((text.length + 4) & ~3, "\0"));
}

export const mntctl = cFunction(
  { command: int, size: int, buffer: charPointer },
  orErrno(int),
  ({ process, memory, bits }, { command, size, buffer }) => {
    if (command !== mountNames.values.MCTL_QUERY || size < int.size(bits)) throw new ErrnoError("EINVAL");
    const { mounts } = process.files.fileSystem.namespace;
    const needed = mounts.reduce((sum, mount) => sum + vmount.size(bits) + textsOf(mount).join("").length, 0);
    if (needed > size) {
      memory.setU32(buffer, needed);
      return 0;
    }
    let at = buffer;
    for (const [index, mount] of mounts.entries()) {
      const texts = textsOf(mount);
      const offsetOf = (index: number): number => vmount.size(bits) + texts.slice(0, index).join("").length;
      vmount.store(memory, at, {
        vmt_revision: 1,
        vmt_length: offsetOf(texts.length),
        vmt_fsid: { val: [Number(mount.volume.status("/")?.device ?? 0), 0] },
        vmt_vfsnumber: index,
        vmt_flags: isReadOnly(mount) ? mountNames.values.MNT_READONLY : 0,
        vmt_data: texts.map((text, index) => ({ vmt_off: offsetOf(index), vmt_size: text.length })),
      });
      memory.write(at + offsetOf(0), bytesOf(texts.join("")));
      at += offsetOf(texts.length);
    }
    return mounts.length;
  },
  { note: "It lists the machine's own mounts, not the host's." },
);
