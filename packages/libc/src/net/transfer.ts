// Sending and receiving.
import type { Address } from "@pase/emulator";
import {
  ErrnoError,
  type GuestThread,
  isErrno,
  type OpenFile,
  releaseAll,
  type Task,
  type TransferOptions,
} from "@pase/kernel";
import {
  cConstants,
  cFunction,
  constPointerTo,
  cSource,
  cStruct,
  flagsOf,
  inputBuffer,
  int,
  orErrno,
  outputBuffer,
  pointerTo,
  size_t,
  ssize_t,
  voidPointer,
} from "../declare/index.ts";
import { checkBufferStart, outgoingBytes, writeLength } from "../files/descriptors.ts";
import { Buffers, iovec } from "../files/vectors.ts";
import { type AddressStyle, loadAddress, returnAddress, sockaddr, socklen_t, storeAddress } from "./addresses.ts";
import { levels } from "./options.ts";
import { socketOf } from "./sockets.ts";

export const messageFlags = cConstants({
  MSG_OOB: 0x1,
  MSG_PEEK: 0x2,
  MSG_DONTROUTE: 0x4,
  MSG_EOR: 0x8,
  MSG_TRUNC: 0x10,
  MSG_CTRUNC: 0x20,
  MSG_WAITALL: 0x40,
  MSG_NOSIGNAL: 0x100,
  MSG_NONBLOCK: 0x4000,
});
export const controlTypes = cConstants({ SCM_RIGHTS: 1 });

export const msghdr = cStruct("struct msghdr", {
  msg_name: voidPointer,
  msg_namelen: socklen_t,
  msg_iov: pointerTo(iovec),
  msg_iovlen: int,
  msg_control: voidPointer,
  msg_controllen: socklen_t,
  msg_flags: int,
});
export const cmsghdr = cStruct("struct cmsghdr", { cmsg_len: socklen_t, cmsg_level: int, cmsg_type: int });

export const controlMacros = cSource(`#define MSG_DONTWAIT MSG_NONBLOCK
#define CMSG_LEN(length) (sizeof(struct cmsghdr) + (length))
#define CMSG_SPACE(length) CMSG_LEN(length)
#define CMSG_DATA(part) ((unsigned char *)((struct cmsghdr *)(part) + 1))
#define CMSG_FIRSTHDR(message) \\
  ((message)->msg_controllen >= sizeof(struct cmsghdr) ? (struct cmsghdr *)(message)->msg_control : (struct cmsghdr *)0)
#define CMSG_NXTHDR(message, part) \\
  ((char *)(part) + (part)->cmsg_len + sizeof(struct cmsghdr) > (char *)(message)->msg_control + (message)->msg_controllen \\
    ? (struct cmsghdr *)0 : (struct cmsghdr *)((char *)(part) + (part)->cmsg_len))`);

const { MSG_OOB, MSG_PEEK, MSG_TRUNC, MSG_CTRUNC, MSG_WAITALL, MSG_NOSIGNAL, MSG_NONBLOCK } = messageFlags.values;
const DESCRIPTOR_SIZE = 4;
const RIGHTS_PER_MESSAGE = 1024;
const NO_URGENT_DATA = { partial: "MSG_OOB gives EOPNOTSUPP." };
const flags = flagsOf(int, messageFlags);

function optionsOf(flags: number): TransferOptions {
  if (flags & MSG_OOB) throw new ErrnoError("EOPNOTSUPP");
  const has = (flag: number): boolean => (flags & flag) !== 0;
  return { peek: has(MSG_PEEK), waitAll: has(MSG_WAITALL), noSignal: has(MSG_NOSIGNAL), dontWait: has(MSG_NONBLOCK) };
}

const outgoing = { fd: int, buffer: inputBuffer("count"), count: size_t, flags };
const incoming = { fd: int, buffer: outputBuffer, count: size_t, flags };

export const sendto = cFunction(
  { ...outgoing, to: constPointerTo(sockaddr), length: socklen_t },
  orErrno(ssize_t),
  (thread, { fd, buffer, count, flags, to, length }) => {
    const { process, memory } = thread;
    const socket = socketOf(thread, fd);
    const address = to === 0 ? undefined : loadAddress(memory, to, length);
    return socket.send(
      { bytes: outgoingBytes(memory, socket, buffer, count), address },
      optionsOf(flags),
      process,
      process.files,
    );
  },
  NO_URGENT_DATA,
);

export const send = cFunction(
  outgoing,
  orErrno(ssize_t),
  (thread, args) => sendto.body(thread, { ...args, to: 0, length: 0 }),
  NO_URGENT_DATA,
);

const receiveFrom = (style: AddressStyle) =>
  cFunction(
    { ...incoming, from: pointerTo(sockaddr), length: pointerTo(socklen_t) },
    orErrno(ssize_t),
    function* (thread, { fd, buffer, count, flags, from, length }): Task<number> {
      const socket = socketOf(thread, fd);
      checkBufferStart(thread, buffer, count);
      const { bytes, address, rights } = yield* socket.receive(count, optionsOf(flags));
      releaseAll(rights);
      thread.memory.write(buffer, bytes);
      returnAddress(thread.memory, from, length, address, style);
      return bytes.length;
    },
    NO_URGENT_DATA,
  );

export const recvfrom = receiveFrom("withoutLength");
export const nrecvfrom = receiveFrom("withLength");

export const recv = cFunction(
  incoming,
  orErrno(ssize_t),
  (thread, args) => recvfrom.body(thread, { ...args, from: 0, length: 0 }),
  NO_URGENT_DATA,
);

/** The open files that the control messages pass. On AIX these follow each other with no padding. */
function loadRights({ process, memory }: GuestThread, control: Address, length: number): OpenFile[] {
  const header = cmsghdr.size(memory.bits);
  const rights: OpenFile[] = [];
  if (length > RIGHTS_PER_MESSAGE * (header + DESCRIPTOR_SIZE)) throw new ErrnoError("EMSGSIZE");
  for (let offset = 0; control !== 0 && offset + header <= length; ) {
    const { cmsg_len, cmsg_level, cmsg_type } = cmsghdr.load(memory, control + offset);
    const passesRights = cmsg_level === levels.values.SOL_SOCKET && cmsg_type === controlTypes.values.SCM_RIGHTS;
    if (!passesRights || cmsg_len < header || offset + cmsg_len > length) throw new ErrnoError("EINVAL");
    for (let at = header; at + DESCRIPTOR_SIZE <= cmsg_len; at += DESCRIPTOR_SIZE) {
      rights.push(process.files.descriptors.get(int.load(memory, control + offset + at)));
    }
    offset += cmsg_len;
  }
  return rights;
}

/** Gives descriptors to as many of the files as there is room for, in the buffer and in the table. */
function storeRights(
  { process, memory }: GuestThread,
  control: Address,
  room: number,
  rights: readonly OpenFile[],
): { length: number; all: boolean } {
  const header = cmsghdr.size(memory.bits);
  let length = header;
  try {
    for (const file of rights.slice(0, Math.max(0, Math.floor((room - header) / DESCRIPTOR_SIZE)))) {
      int.store(memory, control + length, process.files.descriptors.add(file));
      length += DESCRIPTOR_SIZE;
    }
  } catch (error) {
    if (!isErrno(error, "EMFILE")) throw error;
  }
  if (length === header) return { length: 0, all: rights.length === 0 };
  cmsghdr.store(memory, control, {
    cmsg_len: length,
    cmsg_level: levels.values.SOL_SOCKET,
    cmsg_type: controlTypes.values.SCM_RIGHTS,
  });
  return { length, all: length === header + rights.length * DESCRIPTOR_SIZE };
}

const ONLY_RIGHTS = {
  partial: `SCM_RIGHTS is the only control message, and works among guests. ${NO_URGENT_DATA.partial}`,
};

export const sendmsg = cFunction(
  { fd: int, message: constPointerTo(msghdr), flags },
  orErrno(ssize_t),
  function* (thread, { fd, message, flags }): Task<number> {
    const { process, memory } = thread;
    const socket = socketOf(thread, fd);
    const { msg_name, msg_namelen, msg_iov, msg_iovlen, msg_control, msg_controllen } = msghdr.load(memory, message);
    const buffers = new Buffers(memory, msg_iov, msg_iovlen, "out");
    const address = msg_name === 0 || msg_namelen === 0 ? undefined : loadAddress(memory, msg_name, msg_namelen);
    const bytes = buffers.gather(writeLength(socket, buffers.length));
    // Another thread may close their descriptors while this one waits.
    const rights = loadRights(thread, msg_control, msg_controllen).map((file) => file.retain());
    try {
      return yield* socket.send({ bytes, address, rights }, optionsOf(flags), process, process.files);
    } finally {
      releaseAll(rights);
    }
  },
  ONLY_RIGHTS,
);
export const nsendmsg = sendmsg;

const receiveMessage = (style: AddressStyle) =>
  cFunction(
    { fd: int, message: pointerTo(msghdr), flags },
    orErrno(ssize_t),
    function* (thread, { fd, message, flags }): Task<number> {
      const { memory } = thread;
      const socket = socketOf(thread, fd);
      const { msg_name, msg_namelen, msg_iov, msg_iovlen, msg_control, msg_controllen } = msghdr.load(memory, message);
      const buffers = new Buffers(memory, msg_iov, msg_iovlen, "in");
      const { bytes, address, rights = [], truncated } = yield* socket.receive(buffers.length, optionsOf(flags));
      try {
        const control = storeRights(thread, msg_control, msg_control === 0 ? 0 : msg_controllen, rights);
        msghdr.update(memory, message, {
          msg_namelen: storeAddress(memory, msg_name, msg_namelen, address, style),
          msg_controllen: control.length,
          msg_flags: (truncated ? MSG_TRUNC : 0) | (control.all ? 0 : MSG_CTRUNC),
        });
        return buffers.scatter(bytes);
      } finally {
        releaseAll(rights);
      }
    },
    ONLY_RIGHTS,
  );

export const recvmsg = receiveMessage("withoutLength");
export const nrecvmsg = receiveMessage("withLength");
