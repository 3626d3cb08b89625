/** Goes through a tree of files, in the order of their names, without following links. */
import { type ByteString, type FileStatus, joinPath, type LookUp, type Task, yieldProcessor } from "@pase/kernel";
import { settled } from "@pase/libc";
import { Failure } from "../failure.ts";
import type { Invocation } from "../invocation.ts";
import { findStatus, lastComponent } from "./paths.ts";

export interface Visit {
  readonly path: ByteString;
  readonly status: FileStatus;
  /** 0 for the file that the walk began at. */
  readonly depth: number;
}

export interface Visitor {
  /** Follows the first path, if it is a symbolic link. */
  readonly followsStart?: boolean;
  /** Giving "prune" keeps the walk out of a directory. */
  enter?(visit: Visit): unknown;
  /** After all that a directory holds. */
  leave?(visit: Visit): unknown;
}

/** It complains of each file that the system refuses, and goes on. PATH_MAX bounds its depth. */
export function* walk(call: Invocation, path: ByteString, visitor: Visitor, depth = 0): Task<void> {
  const { files } = call;
  yield* call.attempt(path, function* () {
    const visit = { path, depth, status: files.status(path, { follow: depth === 0 && visitor.followsStart === true }) };
    if ((yield* settled(visitor.enter?.(visit))) === "prune") return;
    if (visit.status.type === "directory") {
      yield* yieldProcessor();
      const names = yield* call.attempt(path, () => files.list(path).sort());
      for (const name of names ?? []) yield* walk(call, joinPath(path, name), visitor, depth + 1);
    }
    yield* settled(visitor.leave?.(visit));
  });
}

export function removeTree(call: Invocation, start: ByteString): Task<void> {
  const { files } = call;
  return walk(call, start, {
    leave: ({ path, status }) => (status.type === "directory" ? files.removeDirectory(path) : files.unlink(path)),
  });
}

/** For `cp`, `mv` and `ln`, whose last argument is a new name, or a directory to put the others in. */
export function forEachDestination(
  call: Invocation,
  lookUp: LookUp,
  work: (source: ByteString, destination: ByteString) => unknown,
): Task<void> {
  const [last, sources] = [call.args[call.args.length - 1], call.args.slice(0, -1)];
  const isDirectory = findStatus(call.files, last, lookUp)?.type === "directory";
  if (sources.length > 1 && !isDirectory) throw new Failure(`${last}: not a directory`, 1);
  return call.forEach(sources, (source) => work(source, isDirectory ? joinPath(last, lastComponent(source)) : last));
}
