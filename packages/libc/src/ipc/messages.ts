import { ErrnoError, ipcOf, MessageQueue, QUEUE_BYTES_LIMIT, R_OK, type Task, W_OK } from "@pase/kernel";
import {
  cConstants,
  cFunction,
  constVoidPointer,
  cStruct,
  cTypedef,
  exactLong,
  int,
  oneOf,
  orErrno,
  pointerTo,
  size_t,
  ssize_t,
  uint,
  ulong,
  ushort,
  voidPointer,
} from "../declare/index.ts";
import { key_t, pid_t, time_t } from "../types/sys-types.ts";
import { AMONG_GUESTS, controlObject, creationFlags, ipc_perm, ipcCommands, mayWait } from "./keys.ts";

export const receiveFlags = cConstants({ MSG_NOERROR: 0o10000 });
export const msgqnum_t = cTypedef("msgqnum_t", uint);
export const msglen_t = cTypedef("msglen_t", ulong);
export const msqid_ds = cStruct("struct msqid_ds", {
  msg_perm: ipc_perm,
  _first: uint,
  _last: uint,
  msg_cbytes: uint,
  msg_qnum: msgqnum_t,
  msg_qbytes: msglen_t,
  msg_lspid: pid_t,
  msg_lrpid: pid_t,
  msg_stime: time_t,
  msg_rtime: time_t,
  msg_ctime: time_t,
  _rwait: int,
  _wwait: int,
  _reqevents: ushort,
});

export const msgget = cFunction(
  { key: key_t, flags: creationFlags },
  orErrno(int),
  ({ kernel, process }, { key, flags }) => {
    const { queues, allQueues } = ipcOf(kernel);
    return queues.open(key, flags, process.credentials, (creation) => new MessageQueue(creation, allQueues));
  },
  AMONG_GUESTS,
);

export const msgctl = cFunction(
  { id: int, command: oneOf(int, ipcCommands), record: pointerTo(msqid_ds) },
  orErrno(int),
  (thread, args) =>
    controlObject(thread, {
      ...args,
      table: ipcOf(thread.kernel).queues,
      describe: ({ bytes, length, capacity, lastSend, lastReceive, changedAt }, msg_perm) =>
        msqid_ds.store(thread.memory, args.record, {
          msg_perm,
          msg_cbytes: bytes,
          msg_qnum: length,
          msg_qbytes: capacity,
          msg_lspid: lastSend.pid,
          msg_lrpid: lastReceive.pid,
          msg_stime: lastSend.time,
          msg_rtime: lastReceive.time,
          msg_ctime: changedAt,
        }),
      change(queue) {
        const { msg_qbytes } = msqid_ds.load(thread.memory, args.record);
        if (msg_qbytes > queue.capacity && thread.process.credentials.euid !== 0) throw new ErrnoError("EPERM");
        queue.capacity = Math.min(msg_qbytes, QUEUE_BYTES_LIMIT);
      },
    }),
);

export const msgsnd = cFunction(
  { id: int, message: constVoidPointer, size: size_t, flags: creationFlags },
  orErrno(int),
  function* ({ kernel, process, memory }, { id, message, size, flags }): Task<number> {
    const queue = ipcOf(kernel).queues.get(id);
    queue.checkAccess(process.credentials, W_OK);
    if (size > QUEUE_BYTES_LIMIT) throw new ErrnoError("EINVAL");
    const bytes = memory.read(message + memory.pointerSize, size);
    yield* queue.send({ type: exactLong.load(memory, message), bytes }, process.pid, mayWait(flags));
    return 0;
  },
);

export const msgrcv = cFunction(
  { id: int, message: voidPointer, size: size_t, type: exactLong, flags: creationFlags },
  orErrno(ssize_t),
  function* ({ kernel, process, memory }, { id, message, size, type, flags }): Task<number> {
    const queue = ipcOf(kernel).queues.get(id);
    queue.checkAccess(process.credentials, R_OK);
    memory.check(message, memory.pointerSize, true);
    const truncate = (flags & receiveFlags.values.MSG_NOERROR) !== 0;
    const received = yield* queue.receive({ type, room: size, truncate }, process.pid, mayWait(flags));
    exactLong.store(memory, message, received.type);
    memory.write(message + memory.pointerSize, received.bytes);
    return received.bytes.length;
  },
);
