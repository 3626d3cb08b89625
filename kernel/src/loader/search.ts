import {
  archiveFormat,
  FormatError,
  type ImportFile,
  importFileName,
  readArchive,
  XcoffFile,
  xcoffWidth,
} from "@pase/xcoff";
import { type ByteString, decodeUtf8 } from "../byte-string.ts";
import { ErrnoError, type ErrnoName, isErrno } from "../errno.ts";
import { identityOf, joinPath, type ProcessFiles } from "../files/index.ts";
import type { BuiltinLibraries } from "./builtin.ts";
import type { ModuleFile } from "./module.ts";

export const SYSTEM_LIBRARY_PATH = ["/QOpenSys/usr/lib", "/usr/lib"];

/** A library or symbol that cannot be found or used. */
export class LinkError extends ErrnoError {
  constructor(message: string, code: ErrnoName = "ENOEXEC") {
    super(code, message);
  }
}

/** The folders that an environment's LIBPATH names, or failing that its LD_LIBRARY_PATH. */
export function libraryPathOf(environment: readonly ByteString[]): ByteString[] {
  const [value] = ["LIBPATH=", "LD_LIBRARY_PATH="].flatMap((prefix) =>
    environment.filter((entry) => entry.startsWith(prefix)).map((entry) => entry.slice(prefix.length)),
  );
  return value ? value.split(":").map((folder) => folder || ".") : [];
}

export interface LibraryRequest extends ImportFile {
  readonly bits: 32 | 64;
  readonly folders: readonly ByteString[];
  /** The name of the module that needs it. */
  readonly wantedBy: string;
}

/** The module in a file, or why it is not the one that is wanted. */
function pick(bytes: Uint8Array, { member, bits }: LibraryRequest): Uint8Array | string {
  // Some files named like archives are bare shared objects.
  if (archiveFormat(bytes) === undefined) {
    const width = xcoffWidth(bytes);
    return width === bits ? bytes : width === undefined ? "it is not an XCOFF file" : `it is ${width}-bit`;
  }
  if (member === "") return "it is an archive, and no member was named";
  const found = readArchive(bytes).find(({ name, contents }) => name === member && xcoffWidth(contents) === bits);
  return found?.contents ?? `it has no ${bits}-bit member ${member}`;
}

function tryPath(files: ProcessFiles, path: ByteString, request: LibraryRequest): ModuleFile | string | undefined {
  try {
    const identity = `${identityOf(files.status(path))}(${request.member})`;
    const picked = pick(files.readFile(path), request);
    if (typeof picked === "string") return picked;
    const file = new XcoffFile(picked);
    return file.loader ? { path, member: request.member, identity, file } : "it has not been linked";
  } catch (error) {
    if (isErrno(error, "ENOENT", "ENOTDIR")) return undefined;
    if (isErrno(error) || error instanceof FormatError) return error.message;
    throw error;
  }
}

/** Finds a shared object as AIX does, passing over files of the other width. */
export function findLibrary(files: ProcessFiles, request: LibraryRequest): ModuleFile | LinkError {
  const folders = [...new Set(request.path === "" ? request.folders : [request.path, ...request.folders])];
  const passedOver: string[] = [];
  for (const folder of folders) {
    const path = joinPath(folder, request.file);
    const found = tryPath(files, path, request);
    if (typeof found === "object") return found;
    if (found !== undefined) passedOver.push(`passed over ${path}: ${found}`);
  }
  const lines = [
    `${request.wantedBy} needs ${importFileName(request)}, which was not found`,
    `looked in ${folders.join(":")}`,
  ];
  return new LinkError(
    decodeUtf8([...lines, ...passedOver].join("\n  ")),
    passedOver.length > 0 ? "ENOEXEC" : "ENOENT",
  );
}

/** IBM names the members of its own libraries so. Others, such as GNU's libiconv.so.2, are looked for on disk first. */
const SYSTEM_MEMBER = /^(shr.*\.o)?$/;

/** Finds what a module imports from, in the request's folders and then the system's. Undefined stands for a built-in library. */
export function findDependency(
  files: ProcessFiles,
  builtins: BuiltinLibraries,
  request: LibraryRequest,
): ModuleFile | LinkError | undefined {
  const isSystem = builtins.provides(request.file);
  if (isSystem && SYSTEM_MEMBER.test(request.member)) return undefined;
  const found = findLibrary(files, { ...request, folders: [...request.folders, ...SYSTEM_LIBRARY_PATH] });
  return isSystem && found instanceof LinkError ? undefined : found;
}
