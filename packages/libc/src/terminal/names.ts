// Finding terminals, and making pseudo-terminals.
import type { Address } from "@pase/emulator";
import { ErrnoError, type GuestThread, type Path, TerminalController } from "@pase/kernel";
import {
  cFunction,
  charArray,
  charPointer,
  cStatic,
  int,
  orErrno,
  orErrorNumber,
  setsErrno,
  size_t,
  writeString,
} from "../declare/index.ts";
import { fileAction } from "../files/action.ts";
import { environmentValue } from "../stdlib/environment-list.ts";
import { terminalOf } from "./termios.ts";

const nameBuffer = cStatic(charArray(32));
const CONTROLLING_TERMINAL = "/dev/tty";
const IN_STDLIB = { header: "stdlib.h" };

function returnName({ image }: GuestThread, path: Path): Address {
  nameBuffer.set(image, path);
  return nameBuffer.address(image);
}

function controllerOf({ process }: GuestThread, fd: number): TerminalController {
  const file = process.files.descriptors.get(fd);
  if (!(file instanceof TerminalController)) throw new ErrnoError("EINVAL");
  return file;
}

export const isatty = cFunction(
  { fd: int },
  orErrno(int, 0),
  (thread, { fd }) => {
    if (fd >= 0 && fd <= 2 && environmentValue(thread.image, "PASE_STDIO_ISATTY") === "Y") return 1;
    terminalOf(thread, fd);
    return 1;
  },
  {
    note: "It tells the truth, as real PASE does with PASE_STDIO_ISATTY=N. With Y it says yes for 0, 1 and 2, as real PASE does by default.",
  },
);

export const ttyname = cFunction({ fd: int }, setsErrno(charPointer), (thread, { fd }) =>
  returnName(thread, terminalOf(thread, fd).path),
);

export const ttyname_r = cFunction(
  { fd: int, buffer: charPointer, size: size_t },
  orErrorNumber(int),
  (thread, { fd, buffer, size }) => {
    const { path } = terminalOf(thread, fd);
    if (path.length >= size) throw new ErrnoError("ERANGE");
    writeString(thread.memory, buffer, path);
    return 0;
  },
);

export const ctermid = cFunction(
  { buffer: charPointer },
  charPointer,
  (thread, { buffer }) => {
    if (buffer === 0) return returnName(thread, CONTROLLING_TERMINAL);
    writeString(thread.memory, buffer, CONTROLLING_TERMINAL);
    return buffer;
  },
  { header: "stdio.h" },
);

export const posix_openpt = cFunction(
  { flags: int },
  orErrno(int),
  ({ process }, { flags }) => process.files.open("/dev/ptc", flags),
  IN_STDLIB,
);

/** The terminal side can be opened from the start, so granting and unlocking have only the descriptor to check. */
export const grantpt = fileAction({ fd: int }, (_files, { fd }, thread) => controllerOf(thread, fd), IN_STDLIB);
export const unlockpt = grantpt;

export const ptsname = cFunction(
  { fd: int },
  setsErrno(charPointer),
  (thread, { fd }) => returnName(thread, controllerOf(thread, fd).terminal.path),
  IN_STDLIB,
);
