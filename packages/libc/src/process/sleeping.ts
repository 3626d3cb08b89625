import type { Address, Memory } from "@pase/emulator";
import { ErrnoError, type GuestThread, isErrno, sleep as sleepFor, type Task, yieldProcessor } from "@pase/kernel";
import {
  cConstants,
  cFunction,
  constPointerTo,
  int,
  oneOf,
  orErrno,
  orErrorNumber,
  pointerTo,
  uint,
} from "../declare/index.ts";
import { clockid_t, useconds_t } from "../types/sys-types.ts";
import { clockNames, timespec, toTimespec } from "../types/time.ts";

export const timerFlags = cConstants({ TIMER_ABSTIME: 999 });

/** A `timespec`, in milliseconds. */
export function durationAt(memory: Memory, address: Address): number {
  const { tv_sec, tv_nsec } = timespec.load(memory, address);
  if (tv_sec < 0 || tv_nsec < 0 || tv_nsec >= 1e9) throw new ErrnoError("EINVAL");
  return tv_sec * 1000 + tv_nsec / 1e6;
}

/** The time on a clock that can be waited for. */
export function nowOn({ kernel }: GuestThread, clock: number): number {
  if (clock === clockNames.values.CLOCK_REALTIME) return kernel.clock.realtime();
  if (clock === clockNames.values.CLOCK_MONOTONIC) return kernel.clock.monotonic();
  throw new ErrnoError("EINVAL");
}

/** Returns the time that was left when a handler cut the sleep short, if one did. */
function* doze(thread: GuestThread, duration: number): Task<number | undefined> {
  const deadline = thread.kernel.clock.monotonic() + duration;
  try {
    yield* sleepFor(thread, duration);
    return undefined;
  } catch (error) {
    if (!isErrno(error, "EINTR")) throw error;
    return Math.max(deadline - thread.kernel.clock.monotonic(), 0);
  }
}

function* sleepReporting(thread: GuestThread, duration: number, remainder: Address): Task<number> {
  const left = yield* doze(thread, duration);
  if (left === undefined) return 0;
  if (remainder !== 0) timespec.store(thread.memory, remainder, toTimespec(left));
  throw new ErrnoError("EINTR");
}

const SPAN = { time: constPointerTo(timespec), remainder: pointerTo(timespec) };

export const nanosleep = cFunction(SPAN, orErrno(int), (thread, { time, remainder }) =>
  sleepReporting(thread, durationAt(thread.memory, time), remainder),
);
export const nsleep = nanosleep;

export const clock_nanosleep = cFunction(
  { clock: oneOf(clockid_t, clockNames), flags: int, ...SPAN },
  orErrorNumber(int),
  (thread, args) => {
    const [now, time] = [nowOn(thread, args.clock), durationAt(thread.memory, args.time)];
    const isAbsolute = args.flags === timerFlags.values.TIMER_ABSTIME;
    return isAbsolute ? sleepReporting(thread, time - now, 0) : sleepReporting(thread, time, args.remainder);
  },
);

const IN_UNISTD = { header: "unistd.h" };

export const usleep = cFunction(
  { time: useconds_t },
  orErrno(int),
  function* (thread, { time }) {
    // Go's runtime, which sleeps this way while signals arrive, takes any failure as fatal.
    const wasCutShort = (yield* doze(thread, time / 1000)) !== undefined;
    if (wasCutShort && thread.process.threads.size === 1) throw new ErrnoError("EINTR");
    return 0;
  },
  { ...IN_UNISTD, note: "In a process with several threads, a signal ends it early without EINTR." },
);

export const sleep = cFunction(
  { seconds: uint },
  uint,
  function* (thread, { seconds }) {
    return Math.round(((yield* doze(thread, seconds * 1000)) ?? 0) / 1000);
  },
  IN_UNISTD,
);

export const sched_yield = cFunction(
  {},
  int,
  function* () {
    yield* yieldProcessor();
    return 0;
  },
  { header: "sched.h" },
);
