/** Utilities that make, remove and mark files. */
import { type ByteString, ErrnoError, isErrno, joinPath, O_CREAT, O_EXCL, O_WRONLY } from "@pase/kernel";
import { secondsOf, timeAtWallClock } from "@pase/libc";
import { Failure } from "../failure.ts";
import type { Invocation, Utility } from "../invocation.ts";
import { applyMode } from "./modes.ts";
import { findStatus, isSameFile, lastComponent, parentOf } from "./paths.ts";
import { forEachDestination, removeTree, walk } from "./walking.ts";
import { zoneOf } from "./zone.ts";

export const mkdir: Utility = (call) => {
  const [{ files }, options] = [call, call.options("m:p")];
  const mode = options.get("m");
  const permissions =
    mode === undefined ? undefined : applyMode(mode, 0o777, { umask: files.umask, isDirectory: true });
  return call.forEach(call.expect("[-p] [-m MODE] DIRECTORY...", 1), (path) => {
    if (options.has("p")) files.makeDirectories(parentOf(path));
    if (options.has("p") && files.exists(`${path}/`)) return;
    files.makeDirectory(path, permissions);
    if (permissions !== undefined) files.setStatus(path, { permissions });
  });
};

export const mkfifo: Utility = (call) => {
  call.options("");
  return call.forEach(call.expect("PATH...", 1), (path) => call.files.makeFifo(path, 0o666));
};

export const rmdir: Utility = (call) => {
  const withParents = call.options("p").has("p");
  return call.forEach(call.expect("[-p] DIRECTORY...", 1), (path) => {
    call.files.removeDirectory(path);
    for (let parent = parentOf(path); withParents && parent !== parentOf(parent); parent = parentOf(parent))
      call.files.removeDirectory(parent);
  });
};

export const rm: Utility = (call) => {
  const [{ files }, options] = [call, call.options("frR")];
  return call.forEach(call.expect("[-fr] FILE...", options.has("f") ? 0 : 1), function* (path) {
    let isDirectory: boolean;
    try {
      isDirectory = files.status(path, { follow: false }).type === "directory";
    } catch (error) {
      if (options.has("f") && isErrno(error, "ENOENT", "ENOTDIR")) return;
      throw error;
    }
    if (isDirectory && !options.has("r") && !options.has("R")) throw new ErrnoError("EISDIR");
    const isGuarded = isDirectory && (/^\.\.?$/.test(lastComponent(path)) || isSameFile(files, path, "/"));
    yield* isGuarded ? call.complain(`${path}: ., .. and / are never removed`) : removeTree(call, path);
  });
};

export const ln: Utility = (call) => {
  const [{ files }, options] = [call, call.options("fns")];
  if (call.expect("[-fns] TARGET... [NAME]", 1).length === 1) call.args.push(".");
  return forEachDestination(call, { follow: !options.has("n") }, (source, destination) => {
    if (!options.has("s")) files.status(source, { follow: false });
    const old = options.has("f") ? findStatus(files, destination, { follow: false }) : undefined;
    if (old && old.type !== "symlink" && isSameFile(files, source, destination))
      throw new ErrnoError("EEXIST", `it is ${destination} already`);
    if (old) files.unlink(destination);
    if (options.has("s")) files.symlink(source, destination);
    else files.link(source, destination);
  });
};

export const chmod: Utility = (call) => {
  const { files, args } = call;
  // A mode such as -x looks like an option.
  const recurses = args[0] === "-R" && args.shift() !== undefined;
  if (args[0] === "--") args.shift();
  const [mode, ...paths] = call.expect("[-R] MODE FILE...", 2);
  return call.forEach(paths, (start) =>
    walk(call, start, {
      followsStart: true,
      enter({ path, status: { type, permissions } }) {
        if (type !== "symlink")
          files.setStatus(path, {
            permissions: applyMode(mode, permissions, { umask: files.umask, isDirectory: type === "directory" }),
          });
        return recurses || "prune";
      },
    }),
  );
};

const NANOSECONDS = 1_000_000n;

/** `[CC]YYMMDDhhmm[.SS]`, in local time. Gives milliseconds. */
function parseStamp(call: Invocation, text: ByteString): number {
  const fields = /^(\d\d)?(\d\d)(0[1-9]|1[0-2])([0-3]\d)([0-2]\d)([0-5]\d)(?:\.([0-6]\d))?$/.exec(text);
  if (!fields) throw new Failure(`${text}: not a time of the form [CC]YYMMDDhhmm[.SS]`, 1);
  const [year, month, day, hour, minute, second] = fields.slice(2).map((field) => Number(field ?? 0));
  const century = Number(fields[1] ?? (year < 69 ? 20 : 19));
  return (
    1000 *
    timeAtWallClock(
      zoneOf(call),
      secondsOf({ year: century * 100 + year, month: month - 1, day, hour, minute, second }),
    )
  );
}

export const touch: Utility = function* (call) {
  const [{ files, thread }, options] = [call, call.options("acmr:t:")];
  const [stamp, reference] = [options.get("t"), options.get("r")];
  const time =
    BigInt(Math.round(stamp === undefined ? thread.kernel.clock.realtime() : parseStamp(call, stamp))) * NANOSECONDS;
  const times =
    reference === undefined
      ? { accessed: time, modified: time }
      : yield* call.attempt(reference, () => files.status(reference));
  if (!times) return;
  const change = {
    ...(options.has("a") || !options.has("m") ? { accessed: times.accessed } : {}),
    ...(options.has("m") || !options.has("a") ? { modified: times.modified } : {}),
  };
  yield* call.forEach(call.expect("[-acm] [-r FILE | -t TIME] FILE...", 1), function* (path) {
    const isNew = !files.exists(path);
    if (isNew && options.has("c")) return;
    if (isNew) files.close(yield* files.open(path, O_WRONLY | O_CREAT));
    if (!isNew || stamp !== undefined || reference !== undefined) files.setStatus(path, change);
  });
};

const NAME_LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
const MOST_ATTEMPTS = 100;

export const mktemp: Utility = (call) => {
  const [{ files, thread }, options] = [call, call.options("dt")];
  const [given] = call.expect("[-dt] [TEMPLATE]", 0, 1);
  const template =
    given === undefined || options.has("t")
      ? joinPath(call.variable("TMPDIR") || "/tmp", given ?? "tmp.XXXXXXXXXX")
      : given;
  if (!template.endsWith("XXX")) throw new Failure(`${template}: a template ends in at least three X`, 1);
  const randomLetters = ({ length }: string): string => {
    const bytes = new Uint8Array(length);
    thread.kernel.random(bytes);
    return Array.from(bytes, (byte) => NAME_LETTERS[byte % NAME_LETTERS.length]).join("");
  };
  return call.forEach([template], function* () {
    let path = template;
    for (let attempts = 0; attempts === 0 || (attempts < MOST_ATTEMPTS && files.exists(path)); attempts++)
      path = template.replace(/(?<!X)X+$/, randomLetters);
    if (options.has("d")) files.makeDirectory(path, 0o700);
    else files.close(yield* files.open(path, O_WRONLY | O_CREAT | O_EXCL, 0o600));
    yield* call.printLines([path]);
  });
};
