/** Calling programs and running commands. */
import type { Address } from "@pase/emulator";
import { ErrnoError } from "@pase/kernel";
import {
  constCharPointer,
  constPointerTo,
  environmentOf,
  flagsOf,
  int,
  optionalString,
  pointerTo,
  readString,
  setsErrno,
  shownAs,
  uint,
  variableList,
  voidPointer,
} from "@pase/libc";
import { enter, escapeMessage, SpacePointer, usePointer } from "@pase/runtime";
import { copyEnvironment, copyToIle, FAILED_COMMAND_STATUS, runPresenting } from "../jobs/commands.ts";
import type { PaseEntry } from "../jobs/entries.ts";
import { bridgeFunction, jobText, jobVariables, observed, thenReturn, toJobCcsid } from "./declare.ts";
import { flushStreams } from "./exceptions.ts";
import { commandFlags, constIlePointer, limits, maskOf, programFlags } from "./types.ts";

const Flag = { ...programFlags.values, ...commandFlags.values };
const MOST_ARGUMENTS_EVER = 16_383;

function addressesIn({ thread: { memory } }: PaseEntry, argv: Address, flags: number): Address[] {
  const most = flags & Flag.PGMCALL_NOMAXARGS ? MOST_ARGUMENTS_EVER : limits.values.PGMCALL_MAXARGS;
  const addresses: Address[] = [];
  for (let at = argv; argv !== 0 && memory.pointer(at) !== 0; at += memory.pointerSize) {
    if (addresses.push(memory.pointer(at)) > most) throw new ErrnoError("EINVAL");
  }
  return addresses;
}

function placeOf(entry: PaseEntry, address: Address, flags: number): SpacePointer | null {
  if (flags & Flag.PGMCALL_ASCII_STRINGS) {
    return entry.job.system.allocate(toJobCcsid(entry, "_PGMCALL", `${readString(entry.thread.memory, address)}\0`));
  }
  if (!(flags & Flag.PGMCALL_DIRECT_ARGS)) return entry.teraspace.at(address);
  const pointer = entry.teraspace.readPointer(address);
  return pointer === null || pointer instanceof SpacePointer ? pointer : usePointer(pointer, "space");
}

const SHOWN_ARGUMENTS = 16;

const argumentAddresses = shownAs(pointerTo(voidPointer), (argv, memory) => {
  const shown: string[] = [];
  for (let at = argv; argv !== 0 && memory.pointer(at) !== 0; at += memory.pointerSize) {
    if (shown.length === SHOWN_ARGUMENTS) return `[${shown.join(", ")}, ...]`;
    shown.push(voidPointer.show(memory.pointer(at), memory));
  }
  return argv === 0 ? "NULL" : `[${shown.join(", ")}]`;
});

export const _PGMCALL = bridgeFunction(
  { target: constIlePointer, argv: argumentAddresses, callFlags: flagsOf(uint, programFlags) },
  setsErrno(int),
  (entry, { target, argv, callFlags }) => {
    const { teraspace, thread } = entry;
    if (callFlags & ~maskOf(programFlags)) throw new ErrnoError("EINVAL");
    const pointer = usePointer(teraspace.readPointer(target), "system");
    const { qualifiedName, type } = pointer.object;
    if (type !== "*PGM") throw escapeMessage("MCH2804", qualifiedName, type);
    const places = addressesIn(entry, argv, callFlags).map((address) => placeOf(entry, address, callFlags));
    const call = () => enter(entry, entry.resolve(pointer), { places });
    const size = thread.memory.pointerSize;
    const pending = entry.bridge.emit
      ? observed(
          entry,
          {
            ...{ to: "ile", through: "_PGMCALL", target: qualifiedName },
            list: teraspace.snapshot(argv, places.length * size),
            fields: places.map((_, index) => ({ type: "void *", offset: index * size, size })),
          },
          call,
        )
      : call();
    return pending ? thenReturn(pending, 0) : 0;
  },
  { note: "No program adopts authority, so PGMCALL_DROP_ADOPT has nothing to drop." },
);

export const systemCL = bridgeFunction(
  { command: optionalString, flags: flagsOf(int, commandFlags) },
  setsErrno(int),
  function* (entry, { command, flags }) {
    if (command === undefined) return 0;
    const has = (flag: number): boolean => (flags & flag) !== 0;
    const text = jobText(entry, "systemCL", command);
    yield* flushStreams(entry.thread);
    if (has(Flag.SYSTEMCL_ENVIRON)) {
      copyEnvironment(entry.job, jobVariables(entry, environmentOf(entry.thread.image)));
    }
    const filters = [Flag.SYSTEMCL_FILTER_STDIN, Flag.SYSTEMCL_FILTER_STDOUT, Flag.SYSTEMCL_FILTER_STDERR];
    const succeeded = yield* observed<boolean>(entry, { to: "ile", through: "systemCL", target: text }, () =>
      runPresenting(entry, text, {
        messagesOnSuccess: has(Flag.SYSTEMCL_MSG_STDOUT),
        messagesOnFailure: has(Flag.SYSTEMCL_MSG_STDERR),
        omitsIds: has(Flag.SYSTEMCL_MSG_NOMSGID),
        showsSpooledFiles: has(Flag.SYSTEMCL_SPOOL_STDOUT),
        keepsSpooledFiles: has(Flag.SYSTEMCL_SPOOL_KEEP),
        filters: filters.map((flag) => has(flag) || undefined),
        spawns: has(Flag.SYSTEMCL_SPAWN),
        printsJobLog: has(Flag.SYSTEMCL_SPAWN_JOBLOG),
      }),
    );
    if (succeeded) return 0;
    return has(Flag.SYSTEMCL_SPAWN) ? FAILED_COMMAND_STATUS : -1;
  },
);

export const Qp2setenv_ile = bridgeFunction(
  { settings: { ...variableList, declare: constPointerTo(constCharPointer).declare }, conflicts: optionalString },
  setsErrno(int),
  (entry, { settings, conflicts }) => {
    copyToIle(entry.job, jobVariables(entry, settings), conflicts && jobText(entry, "Qp2setenv_ile", conflicts));
    return 0;
  },
);
