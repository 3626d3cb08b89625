import { codeSetOf, decodeText, encodeText } from "@pase/ccsid";
import {
  componentsOf,
  decodeUtf8,
  directoryName,
  encodeUtf8,
  isErrno,
  joinPath,
  type Path,
  type ProcessFiles,
} from "@pase/kernel";
import { COUNT, check, checkOptions, DATA, NAME, rule } from "./checks.ts";
import type { Files } from "./file-types.ts";
import type { System } from "./system.ts";

const CCSID = rule("a CCSID that is supported", (value) => typeof value === "number" && codeSetOf(value) !== undefined);
const FILE_MODE = 0o644;
const DIRECTORY_MODE = 0o755;
const LINK_ITSELF = { follow: false };

function removeTree(files: ProcessFiles, path: Path): void {
  if (files.status(path, LINK_ITSELF).type !== "directory") {
    files.unlink(path);
    return;
  }
  for (const name of files.list(path)) removeTree(files, joinPath(path, name));
  files.removeDirectory(path);
}

export function filesOf(system: System): Files {
  function using<T>(action: string, path: string, work: (files: ProcessFiles, path: Path) => T): T {
    check(`cannot ${action}: the path`, path, NAME);
    try {
      return work(system.administrator(), `/${componentsOf(encodeUtf8(path)).join("/")}`);
    } catch (error) {
      if (!isErrno(error)) throw error;
      throw Object.assign(new Error(`cannot ${action} ${path}: ${error.message}`), { code: error.code });
    }
  }

  /** What is set up here belongs to the guests' user, who could otherwise not remove it from /tmp. */
  function handOver(files: ProcessFiles, path: Path): void {
    const { uid, gid } = system.user;
    if (!files.find(path, LINK_ITSELF).volume.onHost) files.setStatus(path, { uid, gid }, LINK_ITSELF);
  }

  function makeDirectories(files: ProcessFiles, path: Path): void {
    if (files.exists(`${path}/`)) return;
    makeDirectories(files, directoryName(path));
    files.makeDirectory(path, DIRECTORY_MODE);
    handOver(files, path);
  }

  return {
    read(path, options = {}) {
      checkOptions("files.read", options, { ccsid: CCSID });
      return using("read", path, (files, at) =>
        decodeText(files.readFile(at), options.ccsid ?? files.ccsidOf(at) ?? system.ccsid),
      );
    },
    readBytes: (path) => using("read", path, (files, at) => files.readFile(at)),
    write(path, data, options = {}) {
      check(`the contents of ${path}`, data, DATA);
      checkOptions("files.write", options, { ccsid: CCSID, mode: COUNT });
      const { ccsid, mode } = options;
      using("write", path, (files, at) => {
        makeDirectories(files, directoryName(at));
        const isNew = !files.exists(at);
        const encoding = ccsid ?? (isNew ? undefined : files.ccsidOf(at)) ?? system.ccsid;
        files.writeFile(at, typeof data === "string" ? encodeText(data, encoding) : data, FILE_MODE);
        if (isNew) handOver(files, at);
        if (mode !== undefined) files.setStatus(at, { permissions: mode });
        if (ccsid !== undefined) files.setCcsid(at, ccsid);
      });
    },
    exists: (path) => using("look for", path, (files, at) => files.exists(at)),
    stat: (path) =>
      using("look at", path, (files, at) => {
        const { type, size, permissions, modified } = files.status(at, LINK_ITSELF);
        const ccsid = type === "file" ? files.ccsidOf(at) : undefined;
        return { type, size, mode: permissions, modified: new Date(Number(modified / 1_000_000n)), ccsid };
      }),
    list: (path) => using("list", path, (files, at) => files.list(at).map(decodeUtf8).sort()),
    makeDirectory(path, options = {}) {
      checkOptions("files.makeDirectory", options, { mode: COUNT });
      using("make", path, (files, at) => {
        makeDirectories(files, at);
        if (options.mode !== undefined) files.setStatus(at, { permissions: options.mode });
      });
    },
    symlink(target, path) {
      check("files.symlink: the target", target, NAME);
      using("make", path, (files, at) => {
        makeDirectories(files, directoryName(at));
        files.symlink(encodeUtf8(target), at);
        handOver(files, at);
      });
    },
    remove: (path) => using("remove", path, removeTree),
  };
}
