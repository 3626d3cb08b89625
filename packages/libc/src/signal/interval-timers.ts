/** `alarm` and `setitimer`. */
import type { Address, Memory } from "@pase/emulator";
import { ErrnoError, type GuestThread, type IntervalTimer, type TimerSetting } from "@pase/kernel";
import {
  cConstants,
  cFunction,
  constPointerTo,
  cStruct,
  int,
  oneOf,
  orErrno,
  pointerTo,
  uint,
  type ValueOf,
} from "../declare/index.ts";
import { useconds_t } from "../types/sys-types.ts";
import { timeval, toTimeval } from "../types/time.ts";

export const timerNames = cConstants({ ITIMER_REAL: 0, ITIMER_VIRTUAL: 1, ITIMER_PROF: 2 });

const TIMERS: readonly IntervalTimer[] = ["real", "virtual", "profiling"];
const which = oneOf(int, timerNames);
const itimerval = cStruct("struct itimerval", { it_interval: timeval, it_value: timeval });

function timerOf(which: number): IntervalTimer {
  if (TIMERS[which] === undefined) throw new ErrnoError("EINVAL");
  return TIMERS[which];
}

function millisecondsOf({ tv_sec, tv_usec }: ValueOf<typeof timeval>): number {
  if (tv_sec < 0 || tv_usec < 0 || tv_usec >= 1e6) throw new ErrnoError("EINVAL");
  return tv_sec * 1000 + tv_usec / 1000;
}

/** Half a microsecond, so that a time reads back as it was set. */
const ROUNDING = 0.0005;

function store(memory: Memory, address: Address, { remaining, interval }: TimerSetting): void {
  itimerval.store(memory, address, {
    it_value: toTimeval(remaining + ROUNDING),
    it_interval: toTimeval(interval + ROUNDING),
  });
}

export const getitimer = cFunction(
  { which, setting: pointerTo(itimerval) },
  orErrno(int),
  ({ process, memory }, { which, setting }) => {
    store(memory, setting, process.timers.get(timerOf(which)));
    return 0;
  },
);

export const setitimer = cFunction(
  { which, next: constPointerTo(itimerval), previous: pointerTo(itimerval) },
  orErrno(int),
  ({ process, memory }, { which, next, previous }) => {
    const old = process.timers.get(timerOf(which));
    const { it_value, it_interval } = itimerval.load(memory, next);
    process.timers.set(timerOf(which), { remaining: millisecondsOf(it_value), interval: millisecondsOf(it_interval) });
    if (previous !== 0) store(memory, previous, old);
    return 0;
  },
);

/** Times are in units of `unit` milliseconds. An alarm that has yet to come never reads as 0. */
function setAlarm({ process }: GuestThread, unit: number, delay: number, interval: number): number {
  const { remaining } = process.timers.get("real");
  process.timers.set("real", { remaining: delay * unit, interval: interval * unit });
  return remaining > 0 ? Math.max(Math.round(remaining / unit), 1) : 0;
}

const IN_UNISTD = { header: "unistd.h" };

export const alarm = cFunction(
  { seconds: uint },
  uint,
  (thread, { seconds }) => setAlarm(thread, 1000, seconds, 0),
  IN_UNISTD,
);

export const ualarm = cFunction(
  { delay: useconds_t, interval: useconds_t },
  useconds_t,
  (thread, { delay, interval }) => setAlarm(thread, 0.001, delay, interval),
  IN_UNISTD,
);
