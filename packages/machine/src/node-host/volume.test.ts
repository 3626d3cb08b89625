import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  byteString,
  bytesOf,
  FileSystem,
  isErrno,
  O_RDONLY,
  O_RDWR,
  O_TRUNC,
  type ProcessFiles,
  VirtualClock,
} from "@pase/kernel";
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { createNodeHost } from "./index.ts";

const host = createNodeHost();
const scratch = fs.mkdtempSync(join(tmpdir(), "pase-volume-"));
afterAll(() => fs.rmSync(scratch, { recursive: true }));

const newFolder = () => fs.mkdtempSync(join(scratch, "case-"));
const newFileSystem = (root?: string) =>
  new FileSystem({
    root: root ? host.volume(root) : undefined,
    confined: true,
    clock: new VirtualClock(0),
    random: host.random,
  });

function outcome(action: () => unknown): string {
  try {
    action();
    return "ok";
  } catch (error) {
    if (isErrno(error)) return error.code;
    throw error;
  }
}

const open = (files: ProcessFiles, path: string, flags = O_RDONLY) => files.open(path, flags).next().value as number;

/** Everything about a tree of the host's that a guest could change. */
function snapshot(path: string): unknown {
  const stats = fs.lstatSync(path, { bigint: true });
  const content = stats.isDirectory()
    ? fs.readdirSync(path).map((name) => [name, snapshot(join(path, name))])
    : stats.isFile()
      ? fs.readFileSync(path, "latin1")
      : fs.readlinkSync(path);
  return [stats.mode, stats.nlink, stats.mtimeNs, stats.ctimeNs, content];
}

describe("the kernel's own walk", () => {
  const path = fc
    .array(fc.constantFrom("a", "b", "c"), { minLength: 1, maxLength: 3, size: "xsmall" })
    .map((names) => names.join("/"));
  const OPERATIONS: Record<
    string,
    (a: string, b: string, folder: string) => [() => unknown, (files: ProcessFiles) => unknown]
  > = {
    mkdir: (a, _, folder) => [() => fs.mkdirSync(join(folder, a)), (files) => files.makeDirectory(a)],
    rmdir: (a, _, folder) => [() => fs.rmdirSync(join(folder, a)), (files) => files.removeDirectory(a)],
    unlink: (a, _, folder) => [() => fs.unlinkSync(join(folder, a)), (files) => files.unlink(a)],
    write: (a, b, folder) => [() => fs.writeFileSync(join(folder, a), b), (files) => files.writeFile(a, bytesOf(b))],
    read: (a, _, folder) => [
      () => fs.readFileSync(join(folder, a), "latin1"),
      (files) => byteString(files.readFile(a)),
    ],
    list: (a, _, folder) => [() => fs.readdirSync(join(folder, a)).sort(), (files) => files.list(a).sort()],
    symlink: (a, b, folder) => [() => fs.symlinkSync(b, join(folder, a)), (files) => files.symlink(b, a)],
    rename: (a, b, folder) => [() => fs.renameSync(join(folder, a), join(folder, b)), (files) => files.rename(a, b)],
  };
  const resultOf = (action: () => unknown) => {
    try {
      return action() ?? "done";
    } catch {
      return "refused";
    }
  };

  it.each(["memory", "a host folder"])("does in %s what the host does with the same calls", (kind) => {
    const steps = fc.array(fc.tuple(fc.constantFrom("mkdir", ...Object.keys(OPERATIONS)), path, path), {
      minLength: 120,
      maxLength: 120,
    });
    const property = fc.property(steps, (list) => {
      const folder = newFolder();
      const files = newFileSystem(kind === "memory" ? undefined : newFolder()).administrator();
      for (const [name, a, b] of list) {
        const [onHost, inGuest] = OPERATIONS[name](a, b, folder);
        expect(
          resultOf(() => inGuest(files)),
          `${name} ${a} ${b}`,
        ).toEqual(resultOf(onHost));
      }
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });
});

it("goes deeper than the host's longest path, up to its own limit", () => {
  const files = newFileSystem(newFolder()).administrator();
  const name = "n".repeat(199);
  for (let depth = 0; depth < 40; depth++) {
    files.makeDirectory(name);
    files.changeDirectory(name);
  }
  expect(outcome(() => files.makeDirectory(name))).toBe("ENAMETOOLONG");
  files.writeFile("a", bytesOf("deep"));
  files.rename("a", "../b");
  expect(byteString(files.readFile("../b"))).toBe("deep");
  files.unlink("../b");
  for (let depth = 0; depth < 40; depth++) {
    files.changeDirectory("..");
    files.removeDirectory(name);
  }
});

it("does not pass Node's process off as the guest's", () => {
  const files = newFileSystem("/").administrator();
  expect(["/proc/self/exe", "/proc/self/maps", "/proc/thread-self/mem"].filter((path) => files.exists(path))).toEqual(
    [],
  );
});

describe("confinement", () => {
  /** A root, a writable mount and a read-only one, with a folder beside them that is not mounted. */
  function confined() {
    const folder = newFolder();
    const [root, data, shelf, outside] = ["root", "data", "shelf", "outside"].map((name) => join(folder, name));
    for (const each of [root, data, shelf, outside]) fs.mkdirSync(each);
    fs.writeFileSync(join(outside, "note"), "not mounted");
    fs.writeFileSync(join(shelf, "book"), "read only");
    fs.mkdirSync(join(shelf, "box"));
    for (const each of [root, data]) {
      fs.symlinkSync(outside, join(each, "absolute"));
      fs.symlinkSync("../outside", join(each, "relative"));
      fs.symlinkSync(join(outside, "note"), join(each, "note"));
    }
    const fileSystem = newFileSystem(root);
    fileSystem.mount("/data", host.volume(data));
    fileSystem.mount("/shelf", host.volume(shelf), { readOnly: true });
    const before = [outside, shelf].map(snapshot);
    const expectUntouched = () => expect([outside, shelf].map(snapshot)).toEqual(before);
    return { files: fileSystem.administrator(), root, outside, expectUntouched };
  }

  it.each([
    "../outside/note",
    "/../outside/note",
    "/data/../../outside/note",
    "/data/../outside/note",
    "/absolute/note",
    "/relative/note",
    "/note",
    "/data/absolute/note",
    "/data/relative/note",
    "/data/note",
  ])("finds nothing at %s, and makes nothing there", (path) => {
    const { files, expectUntouched } = confined();
    expect(outcome(() => files.readFile(path))).toBe("ENOENT");
    expect(outcome(() => files.writeFile(path, bytesOf("x")))).toBe("ENOENT");
    expect(outcome(() => files.setStatus(path, { permissions: 0 }))).toBe("ENOENT");
    expectUntouched();
  });

  it("makes a hard link to a symbolic link, and never to what the host would find behind it", () => {
    const { files, expectUntouched } = confined();
    expect(outcome(() => files.link("/note", "/copy", { follow: true }))).toBe("ENOENT");
    outcome(() => files.link("/note", "/copy"));
    expect(outcome(() => files.readFile("/copy"))).toBe("ENOENT");
    expectUntouched();
  });

  it("renames nothing in or out", () => {
    const { files, root, expectUntouched } = confined();
    files.writeFile("/mine", bytesOf(""));
    expect(outcome(() => files.rename("/mine", "/relative/mine"))).toBe("ENOENT");
    expect(outcome(() => files.rename("/absolute/note", "/taken"))).toBe("ENOENT");
    files.rename("/mine", "/../ours");
    expect(fs.existsSync(join(root, "ours"))).toBe(true);
    expectUntouched();
  });

  it("does not follow an open directory that the host has moved out, or swapped for a link", () => {
    const { files, root, outside } = confined();
    files.makeDirectory("/held");
    const fd = open(files, "/held");
    fs.renameSync(join(root, "held"), join(outside, "held"));
    expect(outcome(() => files.readFile(files.at(fd, "../note")))).toBe("ENOENT");
    fs.symlinkSync(outside, join(root, "held"));
    expect(outcome(() => files.readFile(files.at(fd, "note")))).toBe("ENOENT");
  });

  it.each<[string, (files: ProcessFiles) => unknown, string?]>([
    ["write", (files) => open(files, "/shelf/book", O_RDWR)],
    ["truncate", (files) => open(files, "/SHELF/BOOK", O_RDONLY | O_TRUNC)],
    ["create", (files) => files.writeFile("/shelf/new", bytesOf(""))],
    ["mkdir", (files) => files.makeDirectory("/shelf/new")],
    ["mkfifo", (files) => files.makeFifo("/shelf/new", 0o600)],
    ["symlink", (files) => files.symlink("book", "/shelf/new")],
    ["unlink", (files) => files.unlink("/shelf/book")],
    ["rmdir", (files) => files.removeDirectory("/shelf/box")],
    ["rename", (files) => files.rename("/shelf/book", "/data/book")],
    ["chmod", (files) => files.setStatus("/shelf/book", { permissions: 0 })],
    ["fchmod", (files) => files.setStatusOf(open(files, "/shelf/book"), { permissions: 0 })],
    ["futimens of a directory", (files) => files.setStatusOf(open(files, "/shelf/box"), { modified: 0n })],
    ["link from it", (files) => files.link("/shelf/book", "/data/book"), "EXDEV"],
    ["rename of the mount", (files) => files.rename("/shelf", "/moved"), "EBUSY"],
  ])("refuses %s on a read-only mount", (_, action, error = "EROFS") => {
    const { files, expectUntouched } = confined();
    expect(outcome(() => action(files))).toBe(error);
    expectUntouched();
  });

  it("holds through any mixture of calls", () => {
    const name = fc.constantFrom(
      "..",
      "..",
      "a",
      "b",
      "data",
      "shelf",
      "book",
      "relative",
      "absolute",
      "outside",
      "note",
    );
    const path = fc
      .tuple(fc.constantFrom("", "/"), fc.array(name, { minLength: 1, maxLength: 3 }))
      .map(([start, names]) => start + names.join("/"));
    const actions: ((files: ProcessFiles, a: string, b: string) => unknown)[] = [
      (files, a) => files.makeDirectory(a),
      (files, a) => files.changeDirectory(a),
      (files, a) => files.writeFile(a, bytesOf("x")),
      (files, a) => files.unlink(a),
      (files, a) => files.setStatus(a, { modified: 0n }),
      (files, a, b) => files.symlink(a, b),
      (files, a, b) => files.link(a, b),
      (files, a, b) => files.rename(a, b),
      (files, a) => expect(byteString(files.readFile(a))).not.toBe("not mounted"),
    ];
    const property = fc.property(
      fc.array(fc.tuple(fc.constantFrom(...actions), path, path), { minLength: 300, maxLength: 300 }),
      (steps) => {
        const { files, expectUntouched } = confined();
        for (const [action, a, b] of steps) outcome(() => action(files, a, b));
        expectUntouched();
      },
    );
    fc.assert(property, { seed: 1, numRuns: 20 });
  });
});
