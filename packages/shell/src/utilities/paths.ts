/** Paths as text, and the utilities that print them. */
import {
  type ByteString,
  baseName,
  type FileStatus,
  identityOf,
  isErrno,
  type LookUp,
  type ProcessFiles,
} from "@pase/kernel";
import type { Invocation, Utility } from "../invocation.ts";

/** Undefined if the file cannot be reached, for whatever reason. */
export function findStatus(files: ProcessFiles, path: ByteString, lookUp?: LookUp): FileStatus | undefined {
  try {
    return files.status(path, lookUp);
  } catch (error) {
    if (isErrno(error)) return undefined;
    throw error;
  }
}

export function isSameFile(files: ProcessFiles, first: ByteString, second: ByteString): boolean {
  const [one, other] = [findStatus(files, first), findStatus(files, second)];
  return one !== undefined && other !== undefined && identityOf(one) === identityOf(other);
}

/** PWD, links and all, as long as it still names the working directory. */
export function logicalDirectory(files: ProcessFiles, variable = ""): ByteString {
  if (variable.startsWith("/") && !/\/\.\.?(\/|$)/.test(variable) && isSameFile(files, variable, ".")) return variable;
  return findStatus(files, ".") ? files.workingDirectory() : variable;
}

export const wantsPhysical = (call: Invocation): boolean => [...call.options("LP").keys()].at(-1) === "P";

function withoutTrailingSlashes(path: ByteString): ByteString {
  let end = path.length;
  while (end > 1 && path[end - 1] === "/") end--;
  return path.slice(0, end);
}

export const lastComponent = (path: ByteString): ByteString =>
  baseName(withoutTrailingSlashes(path)) || path.slice(0, 1);

export function parentOf(path: ByteString): ByteString {
  const trimmed = withoutTrailingSlashes(path);
  return withoutTrailingSlashes(trimmed.slice(0, trimmed.lastIndexOf("/") + 1)) || ".";
}

export const pwd: Utility = (call) =>
  call.printLines([
    wantsPhysical(call) ? call.files.workingDirectory() : logicalDirectory(call.files, call.variable("PWD")),
  ]);

export const basename: Utility = (call) => {
  if (call.args[0] === "--") call.args.shift();
  const [path, suffix = ""] = call.expect("PATH [SUFFIX]", 1, 2);
  const name = lastComponent(path);
  return call.printLines([
    name !== suffix && name.endsWith(suffix) ? name.slice(0, name.length - suffix.length) : name,
  ]);
};

export const dirname: Utility = (call) => {
  if (call.args[0] === "--") call.args.shift();
  return call.printLines(call.expect("PATH", 1).map(parentOf));
};

export const readlink: Utility = function* (call) {
  const [{ files }, options] = [call, call.options("fn")];
  const [path] = call.expect("[-fn] PATH", 1, 1);
  if (!options.has("f") && findStatus(files, path, { follow: false })?.type !== "symlink") return 1;
  yield* call.attempt(path, () =>
    call.print((options.has("f") ? files.realPath(path) : files.readLink(path)) + (options.has("n") ? "" : "\n")),
  );
  return Number(call.hasComplained);
};
