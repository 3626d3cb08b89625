/** `test` and `[`. */
import {
  type ByteString,
  type FileStatus,
  isErrno,
  type ProcessFiles,
  R_OK,
  S_ISGID,
  S_ISUID,
  S_ISVTX,
  W_OK,
  X_OK,
} from "@pase/kernel";
import { Failure } from "../failure.ts";
import type { Utility } from "../invocation.ts";
import { findStatus, isSameFile } from "./paths.ts";

type Unary = (operand: ByteString, files: ProcessFiles) => boolean;
type Binary = (left: ByteString, right: ByteString, files: ProcessFiles) => boolean;

const MAX_NESTING = 500;

function integer(text: ByteString): bigint {
  if (!/^\s*[-+]?\d{1,40}\s*$/.test(text)) throw new Failure(`${text}: not an integer`);
  return BigInt(text);
}

const fileThat =
  (holds: (status: FileStatus) => boolean, follow = true): Unary =>
  (path, files) => {
    const status = findStatus(files, path, { follow });
    return status !== undefined && holds(status);
  };
const ofType = (wanted: FileStatus["type"]): Unary => fileThat(({ type }) => type === wanted, wanted !== "symlink");
const withBit = (bit: number): Unary => fileThat(({ permissions }) => (permissions & bit) !== 0);

const allows =
  (access: number): Unary =>
  (path, files) => {
    try {
      files.access(path, access);
      return true;
    } catch (error) {
      if (isErrno(error)) return false;
      throw error;
    }
  };

const UNARY = new Map(
  Object.entries<Unary>({
    "-n": (text) => text !== "",
    "-z": (text) => text === "",
    "-t": (fd, files) => files.isTerminal(Number(integer(fd))),
    "-e": fileThat(() => true),
    "-s": fileThat(({ size }) => size > 0),
    "-O": (path, files) => findStatus(files, path)?.uid === files.user.credentials.euid,
    "-G": (path, files) => findStatus(files, path)?.gid === files.user.credentials.egid,
    "-f": ofType("file"),
    "-d": ofType("directory"),
    "-h": ofType("symlink"),
    "-L": ofType("symlink"),
    "-p": ofType("fifo"),
    "-S": ofType("socket"),
    "-b": ofType("blockDevice"),
    "-c": ofType("characterDevice"),
    "-u": withBit(S_ISUID),
    "-g": withBit(S_ISGID),
    "-k": withBit(S_ISVTX),
    "-r": allows(R_OK),
    "-w": allows(W_OK),
    "-x": allows(X_OK),
  }),
);

/** A file that is missing is older than any. */
export const isNewer: Binary = (left, right, files) => {
  const [one, other] = [left, right].map((path) => findStatus(files, path)?.modified);
  return one !== undefined && (other === undefined || one > other);
};

const BINARY = new Map(
  Object.entries<Binary>({
    "=": (left, right) => left === right,
    "==": (left, right) => left === right,
    "!=": (left, right) => left !== right,
    "<": (left, right) => left < right,
    ">": (left, right) => left > right,
    "-eq": (left, right) => integer(left) === integer(right),
    "-ne": (left, right) => integer(left) !== integer(right),
    "-lt": (left, right) => integer(left) < integer(right),
    "-le": (left, right) => integer(left) <= integer(right),
    "-gt": (left, right) => integer(left) > integer(right),
    "-ge": (left, right) => integer(left) >= integer(right),
    "-nt": isNewer,
    "-ot": (left, right, files) => isNewer(right, left, files),
    "-ef": (left, right, files) => isSameFile(files, left, right),
  }),
);

function evaluate(args: readonly ByteString[], files: ProcessFiles): boolean {
  let at = 0;
  const takes = (word: string): boolean => args[at] === word && ++at > 0;

  function primary(depth: number): boolean {
    if (depth > MAX_NESTING) throw new Failure(`more than ${MAX_NESTING} levels of nesting`);
    if (at === args.length) throw new Failure(`an argument is missing after ${args[at - 1]}`);
    const [first, second, third] = [args[at++], args.at(at), args.at(at + 1)];
    const [unary, binary] = [UNARY.get(first), BINARY.get(second ?? "")];
    if (second === undefined) return first !== "";
    if (binary && third !== undefined) {
      at += 2;
      return binary(first, third, files);
    }
    if (first === "!") return !primary(depth + 1);
    if (first !== "(") return unary ? unary(args[at++], files) : first !== "";
    const value = alternatives(depth + 1);
    if (!takes(")")) throw new Failure("a closing ) is missing");
    return value;
  }

  function conjunction(depth: number): boolean {
    let value = primary(depth);
    while (takes("-a")) value = primary(depth) && value;
    return value;
  }

  function alternatives(depth: number): boolean {
    let value = conjunction(depth);
    while (takes("-o")) value = conjunction(depth) || value;
    return value;
  }

  const value = alternatives(0);
  if (at < args.length) throw new Failure(`${args[at]}: unexpected argument`);
  return value;
}

/** Up to four arguments, POSIX goes by their count, so that any of them can be an operand. */
function holds(args: readonly ByteString[], files: ProcessFiles): boolean {
  const [first, second, third] = args;
  if (args.length <= 1) return Boolean(first);
  if (args.length === 3 && second === "-a") return first !== "" && third !== "";
  if (args.length === 3 && second === "-o") return first !== "" || third !== "";
  if (args.length > 4 || (args.length === 3 && BINARY.has(second))) return evaluate(args, files);
  if (first === "!") return !holds(args.slice(1), files);
  return first === "(" && args.at(-1) === ")" ? holds(args.slice(1, -1), files) : evaluate(args, files);
}

export const test: Utility = ({ name, args, files }) => {
  if (name === "[" && args.pop() !== "]") throw new Failure("the closing ] is missing");
  return Number(!holds(args, files));
};
