/** The `exec` family. */
import {
  type ByteString,
  ErrnoError,
  exec,
  type GuestThread,
  isErrno,
  joinPath,
  RegularFile,
  type Task,
  type Thread,
} from "@pase/kernel";
import {
  type CFunction,
  cFunction,
  constCharPointer,
  cString,
  int,
  optionalString,
  orErrno,
  readPointerList,
  shownAs,
  stringList,
  type VaList,
  varargs,
  variableList,
} from "../declare/index.ts";
import { environmentOf, environmentValue } from "../stdlib/environment-list.ts";
import { SHELL_PATH } from "../users/accounts.ts";

/** Where programs are looked for when there is no PATH. */
export const DEFAULT_PATH = "/QOpenSys/usr/bin:/usr/bin";

export type Exec = (thread: Thread, path: ByteString, argv: ByteString[], environment: ByteString[]) => Task<never>;

function* execOrInterpret(
  thread: Thread,
  path: ByteString,
  argv: ByteString[],
  environment: ByteString[],
): Task<never> {
  try {
    return yield* exec(thread, path, argv, environment);
  } catch (error) {
    if (!isErrno(error, "ENOEXEC")) throw error;
    return yield* exec(thread, SHELL_PATH, [argv[0] ?? SHELL_PATH, path, ...argv.slice(1)], environment);
  }
}

/** An `exec` that looks along the caller's PATH, and hands a file of no known format to the shell. */
export function searchingExec({ image }: GuestThread): Exec {
  const folders = (environmentValue(image, "PATH") ?? DEFAULT_PATH).split(":");
  return function* (thread, name, argv, environment) {
    if (name === "" || name.includes("/")) return yield* execOrInterpret(thread, name, argv, environment);
    let failure = new ErrnoError("ENOENT");
    for (const folder of folders) {
      try {
        return yield* execOrInterpret(thread, joinPath(folder || ".", name), argv, environment);
      } catch (error) {
        if (isErrno(error, "EACCES")) failure = error;
        else if (!isErrno(error, "ENOENT", "ENOTDIR", "ENAMETOOLONG")) throw error;
      }
    }
    throw failure;
  };
}

const VECTOR = { path: cString, argv: stringList };
const NO_HOST_PROGRAMS = {
  note: "It runs XCOFF programs, `#!` scripts and the built-in programs, and never a program of the host's.",
};

export const execve = cFunction(
  { ...VECTOR, environment: variableList },
  orErrno(int),
  (thread, { path, argv, environment }) => exec(thread, path, argv, environment),
  NO_HOST_PROGRAMS,
);
export const execv = cFunction(VECTOR, orErrno(int), (thread, { path, argv }) =>
  exec(thread, path, argv, environmentOf(thread.image)),
);
export const execvp = cFunction(VECTOR, orErrno(int), (thread, { path, argv }) =>
  searchingExec(thread)(thread, path, argv, environmentOf(thread.image)),
);

const listedStrings = shownAs(varargs, ({ address }, memory, siblings) =>
  siblings?.first === undefined
    ? ""
    : [...readPointerList(memory, address).map((text) => constCharPointer.show(text, memory)), "NULL"].join(", "),
);

function listed(
  run: (thread: GuestThread, args: { path: ByteString; argv: ByteString[] }, rest: VaList) => number | Task<number>,
): CFunction {
  return cFunction(
    { path: cString, first: optionalString, rest: listedStrings },
    orErrno(int),
    (thread, { path, first, rest }) => {
      const argv: ByteString[] = [];
      for (let next = first; next !== undefined; next = rest.next(optionalString)) argv.push(next);
      return run(thread, { path, argv }, rest);
    },
  );
}

export const execl = listed(execv.body);
export const execlp = listed(execvp.body);
export const execle = listed((thread, { path, argv }, rest) => exec(thread, path, argv, rest.next(stringList)));

export const fexecve = cFunction(
  { fd: int, argv: stringList, environment: variableList },
  orErrno(int),
  (thread, { fd, argv, environment }) => {
    const file = thread.process.files.descriptors.get(fd);
    if (!(file instanceof RegularFile)) throw new ErrnoError("EACCES");
    return exec(thread, file.description, argv, environment);
  },
  { partial: "The file must still have the name that it was opened by." },
);
