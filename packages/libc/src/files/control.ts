import { ErrnoError, STATUS_FLAGS } from "@pase/kernel";
import {
  type CType,
  cConstants,
  cFunction,
  flagsOf,
  int,
  oneOf,
  orErrno,
  shownAs,
  VaList,
  varargs,
  voidPointer,
} from "../declare/index.ts";
import { controlLock, flock64, flockRecord } from "./locking.ts";
import { openFlags } from "./opening.ts";

const LOCK_COMMANDS_32 = { F_GETLK: 5, F_SETLK: 6, F_SETLKW: 7 };

export const fcntlCommands = cConstants({
  F_DUPFD: 0,
  F_GETFD: 1,
  F_SETFD: 2,
  F_GETFL: 3,
  F_SETFL: 4,
  F_GETLK: { 32: LOCK_COMMANDS_32.F_GETLK, 64: 11 },
  F_SETLK: { 32: LOCK_COMMANDS_32.F_SETLK, 64: 12 },
  F_SETLKW: { 32: LOCK_COMMANDS_32.F_SETLKW, 64: 13 },
  F_CLOSEM: 10,
  F_GETLK64: 11,
  F_SETLK64: 12,
  F_SETLKW64: 13,
  F_DUP2FD: 14,
  F_DUPFD_CLOEXEC: 16,
});
export const descriptorFlags = cConstants({ FD_CLOEXEC: 1 });

const SHOWN_ARGUMENTS: readonly (readonly [commands: RegExp, type: CType])[] = [
  [/DUP/, int],
  [/SETFD/, flagsOf(int, descriptorFlags)],
  [/SETFL/, flagsOf(int, openFlags)],
  [/LK/, voidPointer],
];

const command = oneOf(int, fcntlCommands);
const argument = shownAs(varargs, ({ address }, memory, siblings) => {
  const name = command.show(Number(siblings?.command), memory);
  const type = SHOWN_ARGUMENTS.find(([commands]) => commands.test(name))?.[1];
  return type?.show(new VaList(memory, address).next(type), memory) ?? "";
});

export const fcntl = cFunction(
  { fd: int, command, rest: argument },
  orErrno(int),
  (thread, { fd, command, rest }) => {
    const { descriptors } = thread.process.files;
    const commands = fcntlCommands.values;
    const { FD_CLOEXEC } = descriptorFlags.values;
    if (command === commands.F_CLOSEM && fd >= 0) {
      for (const open of descriptors.numbers()) if (open >= fd) descriptors.close(open);
      return 0;
    }
    const file = descriptors.get(fd);
    switch (command) {
      case commands.F_DUPFD:
      case commands.F_DUPFD_CLOEXEC: {
        const lowest = rest.next(int);
        if (lowest < 0 || lowest >= descriptors.limit) throw new ErrnoError("EINVAL");
        return descriptors.add(file, command === commands.F_DUPFD_CLOEXEC, lowest);
      }
      case commands.F_DUP2FD: {
        const target = rest.next(int);
        if (target !== fd) descriptors.set(target, file);
        return target;
      }
      case commands.F_GETFD:
        return descriptors.closesOnExec(fd) ? FD_CLOEXEC : 0;
      case commands.F_SETFD:
        descriptors.setCloseOnExec(fd, (rest.next(int) & FD_CLOEXEC) !== 0);
        return 0;
      case commands.F_GETFL:
        return file.flags;
      case commands.F_SETFL:
        file.flags = (file.flags & ~STATUS_FLAGS) | (rest.next(int) & STATUS_FLAGS);
        return 0;
    }
    const actions = ["get", "set", "wait"] as const;
    const wide = actions[command - commands.F_GETLK64];
    const action = wide ?? actions[command - LOCK_COMMANDS_32.F_GETLK];
    if (!action) throw new ErrnoError("EINVAL");
    return controlLock(thread, fd, action, wide ? flock64 : flockRecord, rest.next(voidPointer));
  },
  { partial: "F_SETOWN and F_GETOWN give EINVAL: no SIGIO is sent." },
);
