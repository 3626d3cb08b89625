import {
  archiveFormat,
  FormatError,
  type ImportFile,
  importFileName,
  type LoaderSection,
  readArchive,
  XcoffFile,
  xcoffWidth,
} from "@pase/xcoff";
import { type ByteString, decodeUtf8, encodeUtf8 } from "../byte-string.ts";
import { ErrnoError, type ErrnoName, isErrno } from "../errno.ts";
import { baseName, directoryName, identityOf, joinPath, type ProcessFiles } from "../files/index.ts";
import type { BuiltinLibraries } from "./builtin.ts";
import type { ModuleFile } from "./module.ts";

const SYSTEM_LIBRARY_PATH = ["/QOpenSys/usr/lib", "/usr/lib"];

/** A library or symbol that cannot be found or used. */
export class LinkError extends ErrnoError {
  readonly missingSymbols: readonly string[];

  constructor(message: string, code: ErrnoName = "ENOEXEC", missingSymbols: readonly string[] = []) {
    super(code, message);
    this.missingSymbols = missingSymbols;
  }
}

/** The folders that an environment's LIBPATH names, or failing that its LD_LIBRARY_PATH. */
export function libraryPathOf(environment: readonly ByteString[]): ByteString[] {
  const [value] = ["LIBPATH=", "LD_LIBRARY_PATH="].flatMap((prefix) =>
    environment.filter((entry) => entry.startsWith(prefix)).map((entry) => entry.slice(prefix.length)),
  );
  return value ? value.split(":").map((folder) => folder || ".") : [];
}

/** Some preferred folders, then those that modules have recorded, then the system's. */
export function searchPathOf(preferred: readonly ByteString[], modules: readonly LoaderSection[]): ByteString[] {
  return [...preferred, ...modules.flatMap(({ libraryPath }) => libraryPath.map(encodeUtf8)), ...SYSTEM_LIBRARY_PATH];
}

export interface LibraryRequest extends ImportFile {
  readonly bits: 32 | 64;
  readonly folders: readonly ByteString[];
  /** The name of the module that needs it. */
  readonly wantedBy: string;
  readonly programPath: ByteString;
}

/** A name that a program gives while it runs: `libz.so`, `./libz.so`, or perhaps `libz.a(shr.o)`. */
export function parseLibraryName(name: ByteString, mayNameMember: boolean): ImportFile {
  const [, whole, member] = /^(.*)\(([^()]+)\)$/s.exec(decodeUtf8(name)) ?? [];
  if (member && !mayNameMember)
    throw new LinkError(`${decodeUtf8(name)} names a member, which needs RTLD_MEMBER`, "ENOENT");
  const path = whole ?? decodeUtf8(name);
  const slash = path.lastIndexOf("/");
  return { path: slash < 0 ? "" : path.slice(0, slash) || "/", file: path.slice(slash + 1), member: member ?? "" };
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

/** Where a package that was unpacked, and not installed, has its libraries. AIX does not look there. */
function findNearby(files: ProcessFiles, request: LibraryRequest): ModuleFile | undefined {
  const folder = request.programPath.includes("/") ? directoryName(request.programPath) : ".";
  const parent = baseName(folder) === "bin" ? folder.slice(0, -"bin".length) : `${folder}/../`;
  for (const place of [folder, `${parent}lib`, `${parent}lib64`]) {
    const found = tryPath(files, joinPath(place, encodeUtf8(request.file)), request);
    if (typeof found === "object") return found;
  }
  return undefined;
}

/** Finds a shared object as AIX does, passing over files of the other width. */
function findLibrary(files: ProcessFiles, request: LibraryRequest): ModuleFile | LinkError {
  const folders = [...new Set(request.path === "" ? request.folders : [encodeUtf8(request.path), ...request.folders])];
  const passedOver: string[] = [];
  for (const folder of folders) {
    const path = joinPath(folder, encodeUtf8(request.file));
    const found = tryPath(files, path, request);
    if (typeof found === "object") return found;
    if (found !== undefined) passedOver.push(`passed over ${decodeUtf8(path)}: ${found}`);
  }
  const lines = [
    `${request.wantedBy} needs ${importFileName(request)}, which was not found`,
    `looked in ${decodeUtf8(folders.join(":"))}`,
  ];
  return new LinkError([...lines, ...passedOver].join("\n  "), passedOver.length > 0 ? "ENOEXEC" : "ENOENT");
}

/** IBM names the members of its own libraries so. Others, such as GNU's libiconv.so.2, are looked for on disk first. */
const SYSTEM_MEMBER = /^(shr.*\.o)?$/;

/** Finds what a module imports from. Undefined stands for a built-in library. */
export function findDependency(
  files: ProcessFiles,
  builtins: BuiltinLibraries,
  request: LibraryRequest,
): ModuleFile | LinkError | undefined {
  const isSystem = builtins.provides(request.file);
  if (isSystem && SYSTEM_MEMBER.test(request.member) && !builtins.lacks?.(request.file)) return undefined;
  const found = findLibrary(files, request);
  if (!(found instanceof LinkError)) return found;
  const nearby = findNearby(files, request);
  if (isSystem) return nearby;
  if (nearby === undefined || request.path !== "") return found;
  const advice = `it is in ${decodeUtf8(directoryName(nearby.path))}: add that folder to LIBPATH`;
  return new LinkError(`${found.message}\n  ${advice}`, found.code);
}
