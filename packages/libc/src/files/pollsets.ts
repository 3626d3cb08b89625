// AIX's counterpart of `epoll`: a lasting set of descriptors to poll.
import {
  ErrnoError,
  type GuestThread,
  isErrno,
  type Local,
  OPEN_MAX,
  type Process,
  pollFiles,
  type Task,
} from "@pase/kernel";
import { cConstants, cFunction, cStruct, cTypedef, int, oneOf, orErrno, pointerTo, short } from "../declare/index.ts";
import { fileAction } from "./action.ts";
import { deadlineAfter, pollfd, pollMask } from "./polling.ts";

export const pollsetCommands = cConstants({ PS_ADD: 0, PS_MOD: 1, PS_DELETE: 2, PS_REPLACE: 3 });
export const pollset_t = cTypedef("pollset_t", int);
export const poll_ctl = cStruct("struct poll_ctl", { cmd: oneOf(short, pollsetCommands), events: pollMask, fd: int });

interface Pollset {
  readonly capacity: number;
  /** The events of interest, by descriptor. Those reported last come last, so that none is starved. */
  readonly members: Map<number, number>;
}

const pollsets: Local<Process, Map<number, Pollset>> = { create: () => new Map() };

function pollsetOf({ process }: GuestThread, id: number): Pollset {
  const set = process.local(pollsets).get(id);
  if (!set) throw new ErrnoError("EINVAL");
  return set;
}

export const pollset_create = cFunction(
  { capacity: int },
  orErrno(pollset_t),
  ({ process }, { capacity }) => {
    const sets = process.local(pollsets);
    if (capacity < -1 || capacity > OPEN_MAX) throw new ErrnoError("EINVAL");
    if (sets.size >= OPEN_MAX) throw new ErrnoError("ENOMEM");
    let id = sets.size;
    while (sets.has(id)) id++;
    sets.set(id, { capacity: capacity === -1 ? OPEN_MAX : capacity, members: new Map() });
    return id;
  },
  { note: "The child of a `fork` has none of its parent's sets." },
);

export const pollset_destroy = fileAction({ id: pollset_t }, (_files, { id }, { process }) => {
  if (!process.local(pollsets).delete(id)) throw new ErrnoError("EINVAL");
});

function change(
  { process }: GuestThread,
  { capacity, members }: Pollset,
  command: number,
  fd: number,
  events: number,
): void {
  const { PS_ADD, PS_MOD, PS_DELETE, PS_REPLACE } = pollsetCommands.values;
  const present = members.has(fd);
  if (command < PS_ADD || command > PS_REPLACE || command === (present ? PS_ADD : PS_DELETE))
    throw new ErrnoError("EINVAL");
  if (command === PS_DELETE) members.delete(fd);
  else if (!process.files.descriptors.find(fd)) throw new ErrnoError("EBADF");
  else if (!present && members.size >= capacity) throw new ErrnoError("ENOMEM");
  else members.set(fd, command === PS_MOD ? events | (members.get(fd) ?? 0) : events);
}

/** A failure after the first change gives that change's index. */
export const pollset_ctl = cFunction(
  { id: pollset_t, changes: pointerTo(poll_ctl), count: int },
  orErrno(int),
  (thread, { id, changes, count }) => {
    const { memory } = thread;
    const set = pollsetOf(thread, id);
    if (count < 0) throw new ErrnoError("EINVAL");
    for (let index = 0; index < count; index++) {
      const { cmd, fd, events } = poll_ctl.load(memory, changes + index * poll_ctl.size(memory.bits));
      try {
        change(thread, set, cmd, fd, events);
      } catch (error) {
        if (index === 0 || !isErrno(error)) throw error;
        thread.errno = error.errno;
        return index;
      }
    }
    return 0;
  },
);

export const pollset_query = cFunction(
  { id: pollset_t, query: pointerTo(pollfd) },
  orErrno(int),
  (thread, { id, query }) => {
    const events = pollsetOf(thread, id).members.get(pollfd.load(thread.memory, query).fd);
    if (events === undefined) return 0;
    pollfd.update(thread.memory, query, { events, revents: 0 });
    return 1;
  },
);

export const pollset_poll = cFunction(
  { id: pollset_t, ready: pointerTo(pollfd), count: int, timeout: int },
  orErrno(int),
  function* (thread, { id, ready, count, timeout }): Task<number> {
    const { memory, process } = thread;
    const { members } = pollsetOf(thread, id);
    if (count <= 0) throw new ErrnoError("EINVAL");
    const requests = [...members].map(([fd, events]) => ({ fd, events }));
    const results = yield* pollFiles(process.files.descriptors, requests, deadlineAfter(thread, timeout));
    const found = requests
      .map((request, index) => ({ ...request, revents: results[index] }))
      .filter(({ revents }) => revents !== 0)
      .slice(0, count);
    for (const [index, each] of found.entries()) {
      pollfd.store(memory, ready + index * pollfd.size(memory.bits), each);
      const events = members.get(each.fd);
      if (events !== undefined && members.delete(each.fd)) members.set(each.fd, events);
    }
    return found.length;
  },
  { note: "Another thread's change to the set counts from the next call." },
);
