import {
  ErrnoError,
  type GuestThread,
  OPEN_MAX,
  POLLERR,
  POLLHUP,
  POLLIN,
  POLLNVAL,
  POLLOUT,
  POLLPRI,
  POLLRDNORM,
  pollFiles,
  type Task,
} from "@pase/kernel";
import {
  cConstants,
  cFunction,
  cStruct,
  cTypedef,
  flagsOf,
  int,
  orErrno,
  pointerToMany,
  short,
  uint,
} from "../declare/index.ts";

export const pollEvents = cConstants({
  POLLIN,
  POLLOUT,
  POLLPRI,
  POLLRDNORM,
  POLLWRNORM: POLLOUT,
  POLLRDBAND: 0x20,
  POLLWRBAND: 0x40,
  POLLHUP,
  POLLERR,
  POLLNVAL,
});
export const pollTimes = cConstants({ INFTIM: -1 });

export const pollMask = flagsOf(short, pollEvents);
export const pollfd = cStruct("struct pollfd", { fd: int, events: pollMask, revents: pollMask });
export const nfds_t = cTypedef("nfds_t", uint);

const happened = pollfd.field("revents");

/** In the form that `pollFiles` takes. A negative time is for ever. */
export const deadlineAfter = ({ kernel }: GuestThread, milliseconds: number): number | undefined =>
  milliseconds < 0 ? undefined : milliseconds && kernel.clock.monotonic() + milliseconds;

export const poll = cFunction(
  { fds: pointerToMany(pollfd, "count"), count: nfds_t, timeout: int },
  orErrno(int),
  function* (thread, { fds, count, timeout }): Task<number> {
    const { memory, process } = thread;
    if (count > OPEN_MAX) throw new ErrnoError("EINVAL");
    const size = pollfd.size(memory.bits);
    const requests = Array.from({ length: count }, (_, index) => pollfd.load(memory, fds + index * size));
    const results = yield* pollFiles(process.files.descriptors, requests, deadlineAfter(thread, timeout));
    for (const [index, events] of results.entries()) happened.set(memory, fds + index * size, events);
    return results.filter((events) => events !== 0).length;
  },
  { note: "Descriptors only: the upper half of the count, which AIX has for message queues, must be 0." },
);
