/** For tests: a file system in memory, users of it, and a way to step tasks without a scheduler. */
import { byteString } from "../byte-string.ts";
import { isErrno } from "../errno.ts";
import { VirtualClock } from "../scheduler/clock.ts";
import type { Task } from "../scheduler/task.ts";
import { FileSystem, type FileSystemOptions } from "./file-system.ts";
import type { ProcessFiles } from "./process-files.ts";

export const newFileSystem = (options: Partial<FileSystemOptions> = {}): FileSystem =>
  new FileSystem({ confined: true, clock: new VirtualClock(0), random: (into) => into.fill(7), ...options });

let lastPid = 0;

/** A process's view. The signals that it is sent are added to `signals`. */
export function newProcess(fileSystem = newFileSystem(), uid = 100, signals: number[] = []): ProcessFiles {
  const pid = ++lastPid;
  return fileSystem.view({
    pid,
    group: pid,
    session: pid,
    credentials: { uid, euid: uid, gid: uid, egid: uid, groups: [] },
    limits: { get: () => ({ soft: Number.POSITIVE_INFINITY }) },
    raise: (signal) => signals.push(signal),
    signalGroup: (_group, signal) => signals.push(signal),
  });
}

/** Runs a task until it ends or waits. */
export function step<T>(task: Task<T>): T | "waits" {
  const { done, value } = task.next();
  return done ? value : "waits";
}

export function finish<T>(task: Task<T>): T {
  const result = step(task);
  if (result === "waits") throw new Error("the task waits");
  return result;
}

export const readText = (files: ProcessFiles, fd: number, length = 1000): string =>
  byteString(finish(files.read(fd, length)));

/** The name of the error that an action gives, or "ok". */
export function outcome(action: () => unknown): string {
  try {
    action();
    return "ok";
  } catch (error) {
    if (isErrno(error)) return error.code;
    throw error;
  }
}
