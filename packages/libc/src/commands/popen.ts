import type { Address } from "@pase/emulator";
import { ErrnoError, type Image, isErrno, type Local, waitStatus } from "@pase/kernel";
import { cFunction, cString, int, setsErrno } from "../declare/index.ts";
import { filePointer } from "../stdio/file.ts";
import { closeStream, openStream } from "../stdio/opening.ts";
import { awaitShell, startPipedShell } from "./shell-child.ts";

/** The process behind each stream. */
const COMMANDS: Local<Image, Map<Address, number>> = { create: () => new Map(), fork: (commands) => new Map(commands) };

export const popen = cFunction(
  { command: cString, mode: cString },
  setsErrno(filePointer),
  (thread, { command, mode }) => {
    if (!/^[rw][be]*$/.test(mode)) throw new ErrnoError("EINVAL");
    const { child, end } = startPipedShell(thread, ["-c", "--", command], mode[0] === "r" ? 1 : 0);
    const file = openStream(thread, end, mode);
    thread.image.local(COMMANDS).set(file, child.pid);
    return file;
  },
  { note: "The stream's descriptor is closed on exec." },
);

export const pclose = cFunction({ file: filePointer }, setsErrno(int), function* (thread, { file }) {
  const commands = thread.image.local(COMMANDS);
  const pid = commands.get(file);
  if (pid === undefined) throw new ErrnoError("ECHILD");
  commands.delete(file);
  try {
    yield* closeStream(thread, file);
  } catch (error) {
    // A command that did not read all of its input still has a status.
    if (!isErrno(error)) throw error;
  }
  return waitStatus(yield* awaitShell(thread, pid));
});
