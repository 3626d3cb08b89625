import { MemoryLimitError } from "@pase/emulator";
import { FormatError } from "@pase/xcoff";
import { type ByteString, decodeUtf8 } from "../byte-string.ts";
import { ErrnoError, isErrno } from "../errno.ts";
import { baseName } from "../files/index.ts";
import { prepareEntry } from "../loader/entry.ts";
import type { ModuleFile } from "../loader/module.ts";
import { placeProgram } from "../loader/placement.ts";
import { LinkError, libraryPathOf } from "../loader/search.ts";
import { awaitHost, neverReturn, type Task } from "../scheduler/task.ts";
import { notRunnable, readExecutable } from "./executable.ts";
import { GuestThread, type ThreadStorage } from "./guest-thread.ts";
import { Image } from "./image.ts";
import { MAX_ARGUMENT_BYTES } from "./limits.ts";
import { ExitStatus } from "./status.ts";
import { exitProcess, HostThread, type Thread } from "./thread.ts";

/** A program written in TypeScript, such as the shell. It returns its exit status. */
export type BuiltinProgram = (thread: Thread, argv: ByteString[], environment: ByteString[]) => Task<number>;

export interface ExecOptions {
  /** Runs the file even if it lacks its execute bit, as downloads do. */
  withoutPermission?: boolean;
}

const MOST_INTERPRETERS = 4;

/** Replaces the process's program, or throws an `ErrnoError` whose message says why it cannot. */
export function* exec(
  thread: Thread,
  path: ByteString,
  argv: ByteString[],
  environment: ByteString[],
  options: ExecOptions = {},
): Task<never> {
  const { files } = thread.process;
  const size = [...argv, ...environment].reduce((sum, entry) => sum + entry.length + 1, 0);
  if (size > MAX_ARGUMENT_BYTES) throw new ErrnoError("E2BIG");

  let [file, args] = [path, argv];
  let executable = readExecutable(files, path, !options.withoutPermission, environment);
  for (let depth = 0; executable.kind === "script"; depth++) {
    if (depth === MOST_INTERPRETERS) throw new ErrnoError("ELOOP");
    args = [...executable.interpreter, executable.path, ...args.slice(1)];
    file = args[0];
    try {
      executable = readExecutable(files, file, true, environment);
    } catch (error) {
      if (!isErrno(error)) throw error;
      const cause = error.message.replace(`${decodeUtf8(file)}: `, "");
      const message = `${decodeUtf8(path)}: its interpreter ${decodeUtf8(file)} cannot be run: ${cause}`;
      // ENOEXEC would tell a shell to read the script itself.
      throw new ErrnoError(error.code === "ENOEXEC" ? "EACCES" : error.code, message);
    }
  }

  files.takesLongPaths = environment.includes("PASE_UNLIMITED_PATH_MAX=Y");
  if (executable.kind === "builtin") {
    const loading = thread.kernel.builtinProgram?.(executable.name);
    const program = loading && (yield* awaitHost(loading, "loading a built-in program"));
    if (program === undefined) throw notRunnable(file, `this machine has no built-in program ${executable.name}`);
    const body = (successor: Thread): Task<number> => program(successor, args, environment);
    return yield* replaceProgram(thread, path, args, undefined, () => new HostThread(thread.process, body, thread));
  }
  const { image, storage } = yield* load(thread, executable.source, args, environment);
  return yield* replaceProgram(
    thread,
    path,
    args,
    image,
    () => new GuestThread(image, storage, image.cpu.save(), thread, 1),
  );
}

function* load(
  thread: Thread,
  source: ModuleFile,
  argv: ByteString[],
  environment: ByteString[],
): Task<{ image: Image; storage: ThreadStorage }> {
  const { process } = thread;
  const image = new Image(process, source.file.width);
  let storage: ThreadStorage | undefined;
  try {
    image.memory.commitLimit = process.launch.memoryLeftFor(process);
    const { stack, ...segments } = placeProgram(image, source.file, environment);
    yield* image.modules.loadProgram(source, segments, libraryPathOf(environment));
    storage = prepareEntry(image, stack, argv, environment);
    return { image, storage };
  } catch (error) {
    if (error instanceof FormatError) throw notRunnable(source.path, error.message);
    if (error instanceof MemoryLimitError) process.launch.failForMemory(process);
    else if (error instanceof LinkError) process.launch.options.report(error.message);
    else if (isErrno(error, "ENOMEM"))
      throw new ErrnoError("ENOMEM", `${decodeUtf8(source.path)}: it is too large to load`);
    else throw error;
    return yield* exitProcess(thread, ExitStatus.notFound);
  } finally {
    if (storage === undefined) image.dispose();
  }
}

/** The point of no return. */
function replaceProgram(
  thread: Thread,
  path: ByteString,
  argv: ByteString[],
  image: Image | undefined,
  createSuccessor: () => Thread,
): Task<never> {
  const { process, kernel } = thread;
  const old = process.image;
  for (const each of process.threads) each.end();
  kernel.scheduler.defer(() => process.cleanUp(() => old?.dispose()));
  process.image = image;
  process.name = decodeUtf8(baseName(path));
  process.argv = argv;
  process.hasExecuted = true;
  process.credentials.savedUid = process.credentials.euid;
  process.credentials.savedGid = process.credentials.egid;
  process.files.closeOnExec();
  process.actions.forgetHandlers();
  const successor = createSuccessor();
  for (const info of thread.pending.all) successor.pending.add(info);
  kernel.observer?.programStarted?.(process);
  return neverReturn();
}
