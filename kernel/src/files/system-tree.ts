// The directories, links and devices that every machine has.
import { ErrnoError } from "../errno.ts";
import { O_NOCTTY, S_ISVTX } from "./constants.ts";
import { FullDevice, NullDevice, RandomDevice, ZeroDevice } from "./devices.ts";
import type { DeviceDriver, FileSystem } from "./file-system.ts";
import type { Path } from "./path.ts";
import { PseudoTerminal, TerminalController } from "./terminal/pseudo-terminal.ts";
import { TerminalFile } from "./terminal/terminal.ts";

export const PSEUDO_TERMINAL_LIMIT = 256;

/** As on IBM i, anyone may add to the top of the tree. */
export const SYSTEM_DIRECTORIES: readonly [Path, number][] = [
  ["/QOpenSys", 0o777],
  ["/QOpenSys/usr", 0o755],
  ["/QOpenSys/usr/bin", 0o755],
  ["/QOpenSys/usr/lib", 0o755],
  ["/dev", 0o755],
  ["/dev/pts", 0o755],
  // Under its Linux name it would hide the files in the host's /dev/shm.
  ["/dev/posix-shm", S_ISVTX | 0o777],
  ["/home", 0o777],
  ["/tmp", S_ISVTX | 0o777],
  ["/usr", 0o755],
];

export const SYSTEM_LINKS: readonly [Path, Path][] = [
  ["/QOpenSys/bin", "usr/bin"],
  ["/QOpenSys/lib", "usr/lib"],
  ["/bin", "/QOpenSys/usr/bin"],
  ["/lib", "/QOpenSys/usr/lib"],
  ["/usr/bin", "/QOpenSys/usr/bin"],
  ["/usr/lib", "/QOpenSys/usr/lib"],
];

const random: DeviceDriver = (path, status, flags, { fileSystem }) =>
  new RandomDevice(path, status, flags, fileSystem.random);

const descriptor =
  (fd: number): DeviceDriver =>
  (_path, _status, _flags, { descriptors }) =>
    descriptors.get(fd);

const controllingTerminal: DeviceDriver = (_path, status, flags, files) => {
  const terminal = files.controllingTerminal();
  if (!terminal) throw new ErrnoError("ENXIO");
  return new TerminalFile(terminal, flags, status, files.fileSystem.clock);
};

const pseudoTerminalController: DeviceDriver = (_path, status, flags, { fileSystem }) => {
  const terminal = new PseudoTerminal(freeTerminalPath(fileSystem));
  const remove = fileSystem.addDevice(terminal.path, (_path, status, flags, files) => {
    const { user } = files;
    const adopts = !(flags & O_NOCTTY) && user.session === user.pid && terminal.session === undefined;
    if (adopts && !files.controllingTerminal()) files.adoptTerminal(terminal);
    return new TerminalFile(terminal, flags, status, fileSystem.clock);
  });
  return new TerminalController(terminal, flags, status, remove);
};

function freeTerminalPath(fileSystem: FileSystem): Path {
  for (let number = 0; number < PSEUDO_TERMINAL_LIMIT; number++) {
    if (!fileSystem.system.status(`/dev/pts/${number}`)) return `/dev/pts/${number}`;
  }
  throw new ErrnoError("EAGAIN");
}

export const SYSTEM_DEVICES: Readonly<Record<Path, DeviceDriver>> = {
  "/dev/null": (path, status, flags) => new NullDevice(path, status, flags),
  "/dev/zero": (path, status, flags) => new ZeroDevice(path, status, flags),
  "/dev/full": (path, status, flags) => new FullDevice(path, status, flags),
  "/dev/random": random,
  "/dev/urandom": random,
  "/dev/stdin": descriptor(0),
  "/dev/stdout": descriptor(1),
  "/dev/stderr": descriptor(2),
  "/dev/tty": controllingTerminal,
  "/dev/ptc": pseudoTerminalController,
};
