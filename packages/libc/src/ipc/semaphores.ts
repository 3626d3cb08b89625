import { ErrnoError, ipcOf, type Local, type Process, R_OK, SemaphoreSet, type Task, W_OK } from "@pase/kernel";
import {
  arrayOf,
  cConstants,
  cFunction,
  cStruct,
  cUnion,
  int,
  oneOf,
  orErrno,
  pointerTo,
  short,
  size_t,
  uint,
  ushort,
  varargs,
  voidPointer,
} from "../declare/index.ts";
import { key_t, time_t } from "../types/sys-types.ts";
import { AMONG_GUESTS, controlObject, creationFlags, ipc_perm, ipcCommands, mayWait } from "./keys.ts";

export const operationFlags = cConstants({ SEM_UNDO: 0o10000 });
export const semaphoreCommands = cConstants({
  GETNCNT: 3,
  GETPID: 4,
  GETVAL: 5,
  GETALL: 6,
  GETZCNT: 7,
  SETVAL: 8,
  SETALL: 9,
});
export const sembuf = cStruct("struct sembuf", { sem_num: ushort, sem_op: short, sem_flg: short });
export const semid_ds = cStruct("struct semid_ds", {
  sem_perm: ipc_perm,
  _base: uint,
  sem_nsems: ushort,
  sem_otime: time_t,
  sem_ctime: time_t,
});

/** Programs declare this themselves, and pass it by value. */
const semun = cUnion("union semun", { val: int, pointer: voidPointer });
const OPERATIONS_PER_CALL = 1024;

const setsToUndo: Local<Process, Set<SemaphoreSet>> = {
  create: () => new Set(),
  dispose(sets, { pid }) {
    for (const set of sets) set.undo(pid);
  },
};

export const semget = cFunction(
  { key: key_t, count: int, flags: creationFlags },
  orErrno(int),
  ({ kernel, process }, { key, count, flags }) => {
    const { semaphores } = ipcOf(kernel);
    const id = semaphores.open(key, flags, process.credentials, (creation) => new SemaphoreSet(creation, count));
    if (count < 0 || count > semaphores.get(id).values.length) throw new ErrnoError("EINVAL");
    return id;
  },
  AMONG_GUESTS,
);

export const semop = cFunction(
  { id: int, list: pointerTo(sembuf), count: size_t },
  orErrno(int),
  function* ({ kernel, process, memory }, { id, list, count }): Task<number> {
    const set = ipcOf(kernel).semaphores.get(id);
    if (count === 0) throw new ErrnoError("EINVAL");
    if (count > OPERATIONS_PER_CALL) throw new ErrnoError("E2BIG");
    const operations = arrayOf(sembuf, count)
      .load(memory, list)
      .map(({ sem_num, sem_op, sem_flg }) => ({
        index: sem_num,
        change: sem_op,
        blocking: mayWait(sem_flg),
        undo: (sem_flg & operationFlags.values.SEM_UNDO) !== 0,
      }));
    set.checkAccess(process.credentials, operations.some(({ change }) => change !== 0) ? W_OK : R_OK);
    if (operations.some(({ undo }) => undo)) process.local(setsToUndo).add(set);
    yield* set.operate(operations, process.pid);
    return 0;
  },
);

export const semctl = cFunction(
  {
    id: int,
    index: int,
    command: oneOf(int, cConstants({ ...ipcCommands.values, ...semaphoreCommands.values })),
    rest: varargs,
  },
  orErrno(int),
  (thread, { id, index, command, rest }) => {
    const { GETNCNT, GETPID, GETVAL, GETALL, GETZCNT, SETVAL, SETALL } = semaphoreCommands.values;
    const { kernel, process, memory } = thread;
    const table = ipcOf(kernel).semaphores;
    const { val, pointer } = rest.next(semun);
    if (command < GETNCNT || command > SETALL) {
      return controlObject(thread, {
        table,
        id,
        command,
        record: pointer,
        describe: ({ values, operatedAt, changedAt }, sem_perm) =>
          semid_ds.store(memory, pointer, {
            sem_perm,
            sem_nsems: values.length,
            sem_otime: operatedAt,
            sem_ctime: changedAt,
          }),
      });
    }
    const set = table.get(id);
    const all = arrayOf(ushort, set.values.length);
    set.checkAccess(process.credentials, command === SETVAL || command === SETALL ? W_OK : R_OK);
    if (command === GETALL) all.store(memory, pointer, [...set.values]);
    else if (command === SETALL) set.set(0, all.load(memory, pointer), process.pid);
    else if (index < 0 || index >= set.values.length) throw new ErrnoError("EINVAL");
    else if (command === SETVAL) set.set(index, [val], process.pid);
    else if (command === GETVAL) return set.values[index];
    else if (command === GETPID) return set.lastPid(index);
    else return set.waiters(index, command === GETZCNT ? "zero" : "increase");
    return 0;
  },
  { note: "The fourth argument is a union. In a 64-bit program a plain `int` lands in its other half." },
);
