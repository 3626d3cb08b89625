import type { Address, Memory } from "@pase/emulator";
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
  type PollRequest,
  pollFiles,
  type Task,
} from "@pase/kernel";
import {
  arrayOf,
  cConstants,
  cFunction,
  constPointerTo,
  cSource,
  cStruct,
  int,
  long,
  orErrno,
  pointerTo,
  type Values,
} from "../declare/index.ts";
import { durationAt } from "../process/sleeping.ts";
import { withMask } from "../signal/masks.ts";
import { sigset_t } from "../signal/sets.ts";
import { timespec, timeval } from "../types/time.ts";
import { deadlineAfter } from "./polling.ts";

export const setLimits = cConstants({ FD_SETSIZE: OPEN_MAX, NFDBITS: { 32: 32, 64: 64 } });
export const fd_set = cStruct("fd_set", { fds_bits: arrayOf(long, { 32: 2048, 64: 1024 }) });

export const setMacros = cSource(`#define FD_SET(fd, set) ((set)->fds_bits[(fd) / NFDBITS] |= 1UL << (fd) % NFDBITS)
#define FD_CLR(fd, set) ((set)->fds_bits[(fd) / NFDBITS] &= ~(1UL << (fd) % NFDBITS))
#define FD_ISSET(fd, set) ((int)((unsigned long)(set)->fds_bits[(fd) / NFDBITS] >> (fd) % NFDBITS & 1))
#define FD_ZERO(set) ((void)__builtin_memset((set), 0, sizeof *(set)))`);

/** For each of the three sets: what to ask for, and which answers put a descriptor in it. */
const CONDITIONS = [
  { asked: POLLIN, ready: POLLIN | POLLHUP | POLLERR },
  { asked: POLLOUT, ready: POLLOUT | POLLERR },
  { asked: POLLPRI, ready: POLLPRI },
];

/** A set is an array of big-endian longs, each with its lowest descriptor in its lowest bit. */
const byteOf = (fd: number, { pointerSize }: Memory): number => (fd >> 3) ^ (pointerSize - 1);

const answers = (events: number, request: PollRequest): boolean[] =>
  CONDITIONS.map(({ asked, ready }) => (request.events & asked) !== 0 && (events & ready) !== 0);

function requestsIn(memory: Memory, sets: Address[], count: number, length: number): PollRequest[] {
  const bytes = sets.map((set) => (set === 0 ? new Uint8Array(length) : memory.read(set, length)));
  const requests: PollRequest[] = [];
  for (let fd = 0; fd < count; fd++) {
    const has = (index: number): boolean => ((bytes[index][byteOf(fd, memory)] >> (fd & 7)) & 1) !== 0;
    const events = CONDITIONS.reduce((all, { asked }, index) => (has(index) ? all | asked : all), 0);
    if (events !== 0) requests.push({ fd, events });
  }
  return requests;
}

function millisecondsAt(memory: Memory, timeout: Address): number {
  if (timeout === 0) return -1;
  const { tv_sec, tv_usec } = timeval.load(memory, timeout);
  if (tv_sec < 0 || tv_usec < 0) throw new ErrnoError("EINVAL");
  return tv_sec * 1000 + tv_usec / 1000;
}

const set = pointerTo(fd_set);

const selection = { count: int, reading: set, writing: set, exceptional: set };

function* choose(
  thread: GuestThread,
  { count, reading, writing, exceptional }: Values<typeof selection>,
  milliseconds: number,
): Task<number> {
  const { memory, process } = thread;
  if (count < 0 || count > OPEN_MAX) throw new ErrnoError("EINVAL");
  const sets = [reading, writing, exceptional];
  const length = Math.ceil(count / memory.bits) * memory.pointerSize;
  const requests = requestsIn(memory, sets, count, length);
  const counts = (events: number, request: PollRequest): boolean =>
    events === POLLNVAL || answers(events, request).includes(true);
  const results = yield* pollFiles(process.files.descriptors, requests, deadlineAfter(thread, milliseconds), counts);
  if (results.includes(POLLNVAL)) throw new ErrnoError("EBADF");
  let total = 0;
  for (const [which, address] of sets.entries()) {
    const ready = requests.filter((request, index) => answers(results[index], request)[which]);
    const bytes = new Uint8Array(length);
    for (const { fd } of ready) bytes[byteOf(fd, memory)] |= 1 << (fd & 7);
    if (address !== 0) memory.write(address, bytes);
    total += ready.length;
  }
  return total;
}

export const select = cFunction({ ...selection, timeout: pointerTo(timeval) }, orErrno(int), (thread, args) =>
  choose(thread, args, millisecondsAt(thread.memory, args.timeout)),
);
export const __fd_select = select;

export const pselect = cFunction(
  { ...selection, timeout: constPointerTo(timespec), mask: constPointerTo(sigset_t) },
  orErrno(int),
  (thread, args) => {
    const choosing = choose(thread, args, args.timeout === 0 ? -1 : durationAt(thread.memory, args.timeout));
    return args.mask === 0 ? choosing : withMask(thread, sigset_t.load(thread.memory, args.mask), choosing);
  },
);
