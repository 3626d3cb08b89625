/** `cp` and `mv`. */
import {
  type ByteString,
  ErrnoError,
  type FileStatus,
  isErrno,
  isWithin,
  O_CREAT,
  O_RDONLY,
  O_TRUNC,
  O_WRONLY,
  type Task,
} from "@pase/kernel";
import type { Invocation, Utility } from "../invocation.ts";
import { copyStream } from "../streams.ts";
import { findStatus, isSameFile, parentOf } from "./paths.ts";
import { forEachDestination, removeTree, walk } from "./walking.ts";

interface CopyOptions {
  /** Copies directories, and links and FIFOs as what they are. */
  readonly recurses: boolean;
  /** Keeps permissions and times. */
  readonly preserves: boolean;
  /** Removes a file that cannot be written. */
  readonly forces: boolean;
}

const OWNER_RIGHTS = 0o700;

function* copyContents(
  call: Invocation,
  from: ByteString,
  to: ByteString,
  { permissions }: FileStatus,
  forces: boolean,
): Task<void> {
  const { files } = call;
  if (isSameFile(files, from, to)) throw new ErrnoError("EINVAL", `it is the same file as ${to}`);
  yield* call.withFile(from, O_RDONLY, function* (input) {
    const write = (): Task<void> =>
      call.withFile(
        to,
        O_WRONLY | O_CREAT | O_TRUNC,
        (output) => copyStream(files, input, output),
        permissions & 0o777,
      );
    yield* call.attempt(to, function* () {
      try {
        yield* write();
      } catch (error) {
        if (!forces || !isErrno(error, "EACCES") || !files.exists(to)) throw error;
        files.unlink(to);
        yield* write();
      }
    });
  });
}

function copyTree(
  call: Invocation,
  source: ByteString,
  destination: ByteString,
  { recurses, preserves, forces }: CopyOptions,
): Task<void> {
  const { files } = call;
  const made = new Set<ByteString>();
  const copyOf = (path: ByteString): ByteString =>
    path === source ? destination : `${destination}/${path.slice(source.length)}`.replace("//", "/");
  return walk(call, source, {
    followsStart: !recurses,
    *enter({ path, status, depth }) {
      const to = copyOf(path);
      if (status.type === "directory") {
        if (!recurses) throw new ErrnoError("EISDIR");
        const place = files.realPath(files.exists(to) ? to : parentOf(to));
        if (depth === 0 && isWithin(place, files.realPath(path)))
          throw new ErrnoError("EINVAL", "a directory cannot go inside itself");
        if (files.exists(`${to}/`)) return;
        files.makeDirectory(to, status.permissions | OWNER_RIGHTS);
        made.add(to);
      } else if (status.type === "symlink") {
        const target = files.readLink(path);
        if (findStatus(files, to, { follow: false })) files.unlink(to);
        files.symlink(target, to);
      } else if (status.type === "fifo" && recurses) files.makeFifo(to, status.permissions);
      else yield* copyContents(call, path, to, status, forces);
    },
    leave({ path, status: { type, permissions, accessed, modified } }) {
      const to = copyOf(path);
      if (preserves && type !== "symlink" && files.exists(to)) files.setStatus(to, { permissions, accessed, modified });
      else if (made.delete(to)) files.setStatus(to, { permissions: permissions & ~files.umask });
    },
  });
}

export const cp: Utility = (call) => {
  const options = call.options("afprR");
  const has = (letters: string): boolean => [...letters].some((letter) => options.has(letter));
  call.expect("[-afpR] SOURCE... DESTINATION", 2);
  return forEachDestination(call, {}, (source, destination) =>
    copyTree(call, source, destination, { recurses: has("arR"), preserves: has("ap"), forces: has("f") }),
  );
};

export const mv: Utility = (call) => {
  const { files } = call;
  call.options("f");
  call.expect("[-f] SOURCE... DESTINATION", 2);
  return forEachDestination(call, {}, function* (source, destination) {
    try {
      return files.rename(source, destination);
    } catch (error) {
      if (!isErrno(error, "EXDEV")) throw error;
    }
    const [moved, old] = [files.status(source, { follow: false }), findStatus(files, destination, { follow: false })];
    if (old && moved.type === "directory") files.removeDirectory(destination);
    // The original goes only if the whole of it has been copied.
    const complaints = call.complaints;
    yield* copyTree(call, source, destination, { recurses: true, preserves: true, forces: true });
    if (call.complaints === complaints) yield* removeTree(call, source);
  });
};
