/** Finding a program by its name, and becoming it. */
import {
  type ByteString,
  byteString,
  exec,
  F_OK,
  isErrno,
  type ProcessFiles,
  type Task,
  type Thread,
  X_OK,
} from "@pase/kernel";
import { SHELL_PATH } from "@pase/libc";
import { explain, Failure, NOT_EXECUTABLE, NOT_FOUND } from "../failure.ts";
import { isBinary } from "../syntax/encoding.ts";

/** QP2SHELL's default, less the directories that no machine here has. */
export const DEFAULT_PATH = "/QOpenSys/usr/bin:.:/usr/bin";
const SAMPLE_SIZE = 256;

function isFile(files: ProcessFiles, path: ByteString, access: number): boolean {
  try {
    files.access(path, access);
    return files.status(path).type === "file";
  } catch (error) {
    if (isErrno(error)) return false;
    throw error;
  }
}

/** As `exec` does, the search finds /QOpenSys/usr/bin/ls under the name /usr/bin/ls, whatever the host has there. */
export function findFile(
  files: ProcessFiles,
  name: ByteString,
  searchPath = DEFAULT_PATH,
  access = X_OK,
): ByteString | undefined {
  const candidates = name.includes("/")
    ? [name]
    : searchPath.split(":").map((directory) => `${directory || "."}/${name}`);
  return candidates.find(
    (path) => isFile(files, path, access) || (path.startsWith("/") && isFile(files, `/QOpenSys${path}`, access)),
  );
}

/** A file that is there but may not be run is found last, so that the message says why. */
export function locateProgram(files: ProcessFiles, name: ByteString, searchPath: ByteString | undefined): ByteString {
  const path = name.includes("/")
    ? name
    : (findFile(files, name, searchPath) ?? findFile(files, name, searchPath, F_OK));
  if (path === undefined) throw new Failure(`${name}: not found`, NOT_FOUND);
  return path;
}

function startOf(files: ProcessFiles, path: ByteString): ByteString {
  const file = files.openRegular(path);
  try {
    return byteString(file.readAt(0, SAMPLE_SIZE));
  } finally {
    file.release();
  }
}

/** A text file that the kernel cannot run is a script for this shell. Throws a `Failure`. */
export function* becomeProgram(
  thread: Thread,
  path: ByteString,
  argv: readonly ByteString[],
  environment: ByteString[],
): Task<never> {
  try {
    try {
      return yield* exec(thread, path, [...argv], environment);
    } catch (error) {
      if (!isErrno(error, "ENOEXEC") || isBinary(startOf(thread.process.files, path))) throw error;
      return yield* exec(thread, SHELL_PATH, ["sh", "--", path, ...argv.slice(1)], environment);
    }
  } catch (error) {
    if (!isErrno(error)) throw error;
    throw new Failure(explain(path, error), isErrno(error, "ENOENT", "ENOTDIR") ? NOT_FOUND : NOT_EXECUTABLE);
  }
}
