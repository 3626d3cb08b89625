/** Finding objects, activating them and finding their exports. */
import { encodeText } from "@pase/ccsid";
import type { Address } from "@pase/emulator";
import { type ByteString, ErrnoError } from "@pase/kernel";
import {
  charPointer,
  constCharPointer,
  constVoidPointer,
  cString,
  exactUlongLong,
  int,
  oneOf,
  optionalString,
  orErrno,
  readString,
  shownAs,
  uint,
  ushort,
} from "@pase/libc";
import { type IbmObject, OBJECT_TYPES, type ObjectType, TYPE_CODES, usePointer } from "@pase/runtime";
import type { PaseEntry } from "../jobs/entries.ts";
import { findByPath } from "../storage/qsys-volume.ts";
import { bridgeFunction, jobText } from "./declare.ts";
import { ilePointer, loadKinds, objectTypes, symbolKinds } from "./types.ts";

const LONGEST_NAME = 30;
const LONGEST_PATH = 1023;
const QSYS_PATH = /^\/QSYS\.LIB(?=\/|$)/;

function checkLibrary({ job }: PaseEntry, name: string): void {
  const library = job.system.qsys.find(name, "*LIB");
  if (library && !job.isAuthorized(library, "*USE")) throw new ErrnoError("EACCES");
}

function byPath(entry: PaseEntry, path: ByteString): IbmObject {
  if (path.length > LONGEST_PATH) throw new ErrnoError("ENAMETOOLONG");
  const real = entry.thread.process.files.realPath(path);
  const object = QSYS_PATH.test(real) && findByPath(entry.job, real.replace(QSYS_PATH, ""))?.object;
  if (!object) throw new ErrnoError("EINVAL");
  checkLibrary(entry, object.library.name);
  return object;
}

/** Letter case counts here, as it does not in CL. */
function byName(entry: PaseEntry, library: string, name: string, type: ObjectType): IbmObject {
  if (library.length > LONGEST_NAME || name.length > LONGEST_NAME) throw new ErrnoError("ENAMETOOLONG");
  checkLibrary(entry, library);
  const object = entry.job.find({ library: library || "*LIBL", name }, type);
  if (!object) throw new ErrnoError("ENOENT");
  checkLibrary(entry, object.library.name);
  return object;
}

export const _RSLOBJ = bridgeFunction(
  { pointer: ilePointer, path: cString, type: charPointer },
  orErrno(int),
  (entry, { pointer, path, type }) => {
    const { memory, process } = entry.thread;
    const object = byPath(entry, path);
    entry.teraspace.writePointer(pointer, object.pointer);
    if (type !== 0) memory.write(type, encodeText(`${object.type}\0`, process.files.ccsid));
    return 0;
  },
  { partial: "Only what lies in /QSYS.LIB is an object; any other file gives EINVAL." },
);

export const _RSLOBJ2 = bridgeFunction(
  { pointer: ilePointer, type: oneOf(ushort, objectTypes), name: cString, library: optionalString },
  orErrno(int),
  (entry, { pointer, type, name, library = "" }) => {
    const wanted = OBJECT_TYPES.find((candidate) => TYPE_CODES[candidate] === type);
    if (!wanted) throw new ErrnoError(type === 0 ? "EINVAL" : "ENOENT");
    const object = byName(
      entry,
      library && jobText(entry, "_RSLOBJ2", library),
      jobText(entry, "_RSLOBJ2", name),
      wanted,
    );
    entry.teraspace.writePointer(pointer, object.pointer);
    return 0;
  },
);

function identify(entry: PaseEntry, id: Address, kind: number): IbmObject {
  const { memory } = entry.thread;
  switch (kind) {
    case loadKinds.values.ILELOAD_PATH:
      return byPath(entry, readString(memory, id));
    case loadKinds.values.ILELOAD_LIBOBJ: {
      const [name, library = "", ...rest] = jobText(entry, "_ILELOADX", readString(memory, id)).split("/").reverse();
      if (rest.length > 0) throw new ErrnoError("EINVAL");
      return byName(entry, library, name, "*SRVPGM");
    }
    case loadKinds.values.ILELOAD_PGMPTR:
      return usePointer(entry.teraspace.readPointer(id), "system").object;
    default:
      throw new ErrnoError("EINVAL");
  }
}

const programId = shownAs(constVoidPointer, (id, memory, siblings) =>
  (siblings?.kind === loadKinds.values.ILELOAD_PGMPTR ? constVoidPointer : constCharPointer).show(id, memory),
);

const PROGRAM = { id: programId, kind: oneOf(uint, loadKinds) };

function load(entry: PaseEntry, { id, kind }: { id: Address; kind: number }): number {
  const object = identify(entry, id, kind);
  object.checkExists();
  if (!object.is("*SRVPGM") && !object.is("*PGM")) throw new ErrnoError("EINVAL");
  if (!entry.job.isAuthorized(object, "*USE")) throw new ErrnoError("EACCES");
  return entry.group.activate(object).mark;
}

export const _ILELOAD = bridgeFunction(PROGRAM, orErrno(int), load);
export const _ILELOADX = bridgeFunction(PROGRAM, orErrno(exactUlongLong), (entry, args) => BigInt(load(entry, args)));

function findExport(
  entry: PaseEntry,
  { pointer, mark, name }: { pointer: Address; mark: number | bigint; name: ByteString },
): number {
  const symbol = jobText(entry, "_ILESYMX", name);
  const wanted = Number(mark);
  for (const group of wanted === 0 ? [entry.group] : entry.job.groups) {
    for (const activation of group.activations.values()) {
      const found = (wanted === 0 || activation.mark === wanted) && activation.find(symbol);
      if (!found) continue;
      entry.teraspace.writePointer(pointer, found);
      return found.kind === "procedure" ? symbolKinds.values.ILESYM_PROCEDURE : symbolKinds.values.ILESYM_DATA;
    }
  }
  throw new ErrnoError("ENOENT");
}

const symbolKind = orErrno(oneOf(int, symbolKinds));

export const _ILESYM = bridgeFunction({ pointer: ilePointer, mark: int, name: cString }, symbolKind, findExport);
export const _ILESYMX = bridgeFunction(
  { pointer: ilePointer, mark: exactUlongLong, name: cString },
  symbolKind,
  findExport,
);
