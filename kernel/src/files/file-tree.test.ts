import { describe, expect, it } from "vitest";
import { byteString, bytesOf, encodeUtf8 } from "../byte-string.ts";
import { O_RDONLY, O_RDWR, R_OK, W_OK } from "./constants.ts";
import { finish, newFileSystem, newProcess, outcome, readText } from "./testing.ts";

describe("the IBM i tree", () => {
  it("leads /bin, /usr/bin and /usr/lib into /QOpenSys", () => {
    const files = newProcess();
    expect(["/bin", "/usr/bin", "/usr/lib"].map((path) => files.realPath(path))).toEqual([
      "/QOpenSys/usr/bin",
      "/QOpenSys/usr/bin",
      "/QOpenSys/usr/lib",
    ]);
  });

  it("ignores letter case outside /QOpenSys, and keeps a name as it was spelled", () => {
    const files = newProcess();
    files.writeFile(encodeUtf8("/home/Résumé"), bytesOf("first"));
    files.writeFile(encodeUtf8("/HOME/RÉSUMÉ"), bytesOf("second"));
    expect(files.list("/home")).toEqual([encodeUtf8("Résumé")]);
    expect(byteString(files.readFile(encodeUtf8("/home/résumé")))).toBe("second");
  });

  it("respells a name that is renamed to another case", () => {
    const files = newProcess();
    files.writeFile("/home/makefile", bytesOf(""));
    files.rename("/home/makefile", "/home/Makefile");
    expect(files.list("/home")).toEqual(["Makefile"]);
  });

  it.each([
    ["in /QOpenSys", true, "/QOpenSys"],
    ["when it is not confined", false, "/home"],
  ])("tells letter case apart %s", (_, confined, directory) => {
    const files = newProcess(newFileSystem({ confined }));
    files.makeDirectory(`${directory}/a`);
    expect(files.exists(`${directory}/A`)).toBe(false);
  });
});

describe("permissions in memory", () => {
  const twoUsers = () => {
    const fileSystem = newFileSystem();
    return [newProcess(fileSystem, 100), newProcess(fileSystem, 200), newProcess(fileSystem, 0)];
  };

  it("apply the owner's bits to the owner, the last bits to others, and none to root", () => {
    const users = twoUsers();
    users[0].writeFile("/tmp/f", bytesOf(""), 0o204);
    expect(users.map((files) => outcome(() => files.access("/tmp/f", R_OK)))).toEqual(["EACCES", "ok", "ok"]);
    expect(users.map((files) => outcome(() => files.access("/tmp/f", W_OK)))).toEqual(["ok", "EACCES", "ok"]);
  });

  it("need the search bit on every directory of a path", () => {
    const [owner, other] = twoUsers();
    owner.makeDirectory("/tmp/private", 0o744);
    owner.writeFile("/tmp/private/f", bytesOf(""));
    expect(other.list("/tmp/private")).toEqual(["f"]);
    expect(outcome(() => other.status("/tmp/private/f"))).toBe("EACCES");
  });

  it("keep a file in a sticky directory, and its mode, from others", () => {
    const [owner, other] = twoUsers();
    owner.writeFile("/tmp/f", bytesOf(""));
    expect(outcome(() => other.unlink("/tmp/f"))).toBe("EPERM");
    expect(outcome(() => other.setStatus("/tmp/f", { permissions: 0o777 }))).toBe("EPERM");
    expect(outcome(() => owner.setStatus("/tmp/f", { uid: 200 }))).toBe("EPERM");
    expect(outcome(() => owner.unlink("/tmp/f"))).toBe("ok");
  });
});

describe("mounts", () => {
  const withMount = (capacity?: number) => {
    const fileSystem = newFileSystem();
    fileSystem.mount("/mnt/disk", fileSystem.createMemoryVolume(capacity));
    return newProcess(fileSystem);
  };

  it("are crossed by .., and by neither rename nor link", () => {
    const files = withMount();
    files.writeFile("/mnt/disk/f", bytesOf(""));
    expect(files.realPath("/mnt/disk/../../tmp")).toBe("/tmp");
    expect(outcome(() => files.rename("/mnt/disk/f", "/tmp/f"))).toBe("EXDEV");
    expect(outcome(() => files.link("/mnt/disk/f", "/tmp/f"))).toBe("EXDEV");
    expect(outcome(() => files.rename("/mnt", "/elsewhere"))).toBe("EBUSY");
  });

  it("fill up, and have room again once a removed file is closed", () => {
    const files = withMount(100_000);
    files.writeFile("/mnt/disk/a", new Uint8Array(60_000).fill(65));
    const fd = finish(files.open("/mnt/disk/a", O_RDONLY));
    files.unlink("/mnt/disk/a");
    expect(outcome(() => files.writeFile("/mnt/disk/b", new Uint8Array(60_000)))).toBe("ENOSPC");
    expect(readText(files, fd, 2)).toBe("AA");
    files.close(fd);
    expect(outcome(() => files.writeFile("/mnt/disk/b", new Uint8Array(60_000)))).toBe("ok");
  });

  it("charge nothing for a hole", () => {
    const files = withMount(100_000);
    files.writeFile("/mnt/disk/sparse", bytesOf(""));
    const file = files.openRegular("/mnt/disk/sparse", O_RDWR);
    file.writeAt(2 ** 40, bytesOf("end"));
    expect(byteString(file.readAt(2 ** 40 - 2, 100))).toBe("\0\0end");
  });
});
