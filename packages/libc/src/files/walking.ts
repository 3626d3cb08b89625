// `ftw` and `nftw`.
import type { Address } from "@pase/emulator";
import {
  type Entry,
  ErrnoError,
  type FileStatus,
  type GuestThread,
  identityOf,
  isErrno,
  joinPath,
  type Path,
  type Place,
  type Task,
} from "@pase/kernel";
import {
  cConstants,
  cFunction,
  constCharPointer,
  constPointerTo,
  cString,
  cStruct,
  flagsOf,
  functionPointer,
  int,
  pointerTo,
  setsErrno,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { stat64Record, statRecord, storeStatus } from "./status.ts";

export const walkKinds = cConstants({ FTW_F: 0, FTW_D: 1, FTW_DNR: 2, FTW_NS: 3, FTW_SL: 4, FTW_DP: 5, FTW_SLN: 6 });
export const walkFlags = cConstants({ FTW_PHYS: 1, FTW_MOUNT: 2, FTW_CHDIR: 4, FTW_DEPTH: 8 });
export const FTW = cStruct("struct FTW", { base: int, level: int });

const { FTW_F, FTW_D, FTW_DNR, FTW_NS, FTW_SL, FTW_DP, FTW_SLN } = walkKinds.values;
const { FTW_PHYS, FTW_MOUNT, FTW_CHDIR, FTW_DEPTH } = walkFlags.values;
const OWN_NUMBERS = {
  partial:
    "The FTW_ numbers and `struct FTW` are the project's own, and may differ from those in a program built on AIX.",
};

interface Visit {
  path: Path;
  level: number;
  kind: number;
  status: FileStatus | undefined;
  /** The directory that holds it. */
  parent: Entry;
}

/** Gives each file of a tree in turn. It looks at a file only when it gets there, so a visitor may change the tree. */
class TreeWalk {
  readonly #files: GuestThread["process"]["files"];
  readonly #flags: number;
  readonly #seen = new Set<string>();
  #device: bigint | undefined;

  constructor({ process }: GuestThread, flags: number) {
    this.#files = process.files;
    this.#flags = flags;
  }

  *visits(parent: Entry, name: Path, path: Path, level: number): Generator<Visit> {
    const place = { start: parent, path: name };
    const found = { path, level, parent, ...this.#classify(place, level) };
    const { status } = found;
    this.#device ??= status?.device;
    if (this.#flags & FTW_MOUNT && status && status.device !== this.#device) return;
    if (status?.type !== "directory") return yield found;
    // Links can lead to one directory twice, or in a circle.
    if (this.#seen.has(identityOf(status))) return;
    this.#seen.add(identityOf(status));
    const names = orUndefined(() => this.#files.list(place));
    if (!names) return yield { ...found, kind: FTW_DNR };
    const directory = this.#files.find(place);
    if (!(this.#flags & FTW_DEPTH)) yield found;
    for (const child of names) yield* this.visits(directory, child, joinPath(path, child), level + 1);
    if (this.#flags & FTW_DEPTH) yield { ...found, kind: FTW_DP };
  }

  #classify(place: Place, level: number): Pick<Visit, "kind" | "status"> {
    const own = (): FileStatus => this.#files.status(place, { follow: false });
    const link = level === 0 ? own() : orUndefined(own);
    if (!link) return { kind: FTW_NS, status: undefined };
    if (link.type === "symlink" && this.#flags & FTW_PHYS) return { kind: FTW_SL, status: link };
    const status = link.type === "symlink" ? orUndefined(() => this.#files.status(place)) : link;
    return status ? { kind: status.type === "directory" ? FTW_D : FTW_F, status } : { kind: FTW_SLN, status: link };
  }
}

function orUndefined<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch (error) {
    if (isErrno(error)) return undefined;
    throw error;
  }
}

function walkingFunctions(layout: typeof statRecord | typeof stat64Record) {
  const described = { path: constCharPointer, record: constPointerTo(layout), kind: int };
  const visitor = functionPointer({ ...described, position: pointerTo(FTW) }, int);

  function* walk(thread: GuestThread, top: Path, target: Address, flags: number, danglingKind: number): Task<number> {
    const { files } = thread.process;
    const heap = heapOf(thread.image);
    if (top === "") throw new ErrnoError("ENOENT");
    const trimmed = top.replace(/(?<=.)\/+$/, "");
    const base = trimmed.lastIndexOf("/") + 1;
    const origin = flags & FTW_CHDIR ? files.find(".") : undefined;
    const visits = new TreeWalk(thread, flags).visits(
      files.find(trimmed.slice(0, base) || "."),
      trimmed.slice(base) || ".",
      trimmed,
      0,
    );
    const record = heap.allocateZeroed(layout.size(thread.bits) + FTW.size(thread.bits));
    const position = record + layout.size(thread.bits);
    let result = 0;
    for (const { path: text, level, kind, status, parent } of visits) {
      if (origin) files.changeDirectory({ start: parent, path: "." });
      if (status) storeStatus(thread, layout, record, status);
      FTW.store(thread.memory, position, { base: text.lastIndexOf("/") + 1, level });
      const path = heap.allocateString(text);
      result = yield* visitor.call(thread, target, {
        path,
        record,
        kind: kind === FTW_SLN ? danglingKind : kind,
        position,
      });
      heap.free(path);
      if (result !== 0) break;
    }
    heap.free(record);
    if (origin) files.changeDirectory({ start: origin, path: "." });
    return result;
  }

  return [
    cFunction(
      { path: cString, visit: functionPointer(described, int), descriptors: int },
      setsErrno(int),
      (thread, { path, visit }) => walk(thread, path, visit, 0, FTW_NS),
      OWN_NUMBERS,
    ),
    cFunction(
      { path: cString, visit: visitor, descriptors: int, flags: flagsOf(int, walkFlags) },
      setsErrno(int),
      (thread, { path, visit, flags }) => walk(thread, path, visit, flags, FTW_SLN),
      OWN_NUMBERS,
    ),
  ] as const;
}

export const [ftw, nftw] = walkingFunctions(statRecord);
export const [ftw64, nftw64] = walkingFunctions(stat64Record);
