import { FormatError, whyNotRunnable, XcoffFile } from "@pase/xcoff";
import { type ByteString, byteString, bytesOf, decodeUtf8 } from "../byte-string.ts";
import { ErrnoError, isErrno } from "../errno.ts";
import { identityOf, type ProcessFiles, X_OK } from "../files/index.ts";
import type { ModuleFile } from "../loader/module.ts";

export type Executable =
  | { kind: "xcoff"; source: ModuleFile }
  | { kind: "builtin"; name: string }
  | { kind: "script"; path: ByteString; interpreter: ByteString[] };

const BUILTIN_MARK = "\0pase built-in program: ";
const LONGEST_FIRST_LINE = 1024;
const BYTE_ORDER_MARK = "\xef\xbb\xbf";

/** The contents of a file that, when it is executed, runs a built-in program. */
export function builtinProgramFile(name: string): Uint8Array {
  return bytesOf(`${BUILTIN_MARK}${name}\n`);
}

export function notRunnable(path: ByteString, why: string): ErrnoError {
  return new ErrnoError("ENOEXEC", `${decodeUtf8(path)}: ${why}`);
}

function parseScript(path: ByteString, line: string): Executable {
  if (line.endsWith("\r")) {
    const why = "its lines end in CR LF, as on Windows, so its #! line names no interpreter; convert it with dos2unix";
    throw new ErrnoError("ENOENT", `${decodeUtf8(path)}: ${why}`);
  }
  const [, interpreter, argument] = /^#![ \t]*([^ \t]*)[ \t]*(.*?)[ \t]*$/s.exec(line) ?? [];
  if (!interpreter) throw notRunnable(path, "its #! line names no interpreter");
  return { kind: "script", path, interpreter: argument ? [interpreter, argument] : [interpreter] };
}

function read(files: ProcessFiles, path: ByteString, needsPermission: boolean): Executable {
  const status = files.status(path);
  if (status.type !== "file") {
    const kind = status.type === "directory" ? "a folder" : "a device, pipe or socket";
    throw new ErrnoError("EACCES", `${decodeUtf8(path)}: it is ${kind}, not a program`);
  }
  if (needsPermission) files.access(path, X_OK);
  const bytes = files.readFile(path);
  const [line] = byteString(bytes.subarray(0, LONGEST_FIRST_LINE)).split("\n", 1);
  if (line.startsWith(BUILTIN_MARK)) return { kind: "builtin", name: line.slice(BUILTIN_MARK.length) };
  if (line.startsWith("#!")) return parseScript(path, line);
  if (line.startsWith(`${BYTE_ORDER_MARK}#!`)) {
    throw notRunnable(path, "it begins with a byte-order mark, which hides its #! line; save it without one");
  }
  const why = whyNotRunnable(bytes);
  if (why !== undefined) throw notRunnable(path, why);
  try {
    return { kind: "xcoff", source: { path, member: "", identity: identityOf(status), file: new XcoffFile(bytes) } };
  } catch (error) {
    throw error instanceof FormatError ? notRunnable(path, error.message) : error;
  }
}

/**
 * Works out what a path would run. As on PASE, an absolute path that leads to no PASE program is tried again under
 * /QOpenSys, which is how /bin/sh finds the built-in shell and not the host's, unless `environment` forbids that.
 */
export function readExecutable(
  files: ProcessFiles,
  path: ByteString,
  needsPermission: boolean,
  environment: readonly ByteString[],
): Executable {
  try {
    return read(files, path, needsPermission);
  } catch (error) {
    const others = [`/QOpenSys${path}`, `/QOpenSys/usr${path}`];
    const other =
      path.startsWith("/") && isErrno(error, "ENOENT", "ENOEXEC") && others.find((each) => files.exists(each));
    if (!other || environment.includes("PASE_EXEC_QOPENSYS=N")) throw error;
    return read(files, other, needsPermission);
  }
}
