/** POSIX timers. */
import type { Address, Memory } from "@pase/emulator";
import {
  ErrnoError,
  type GuestThread,
  type Image,
  type Local,
  RealTimer,
  Signal,
  SignalCode,
  TIMER_OFF,
  type TimerSetting,
} from "@pase/kernel";
import {
  cConstants,
  cFunction,
  constPointerTo,
  cStruct,
  cTypedef,
  cVoid,
  functionPointer,
  int,
  long,
  oneOf,
  orErrno,
  pointerTo,
  voidPointer,
} from "../declare/index.ts";
import { durationAt, nowOn, timerFlags } from "../process/sleeping.ts";
import { clockid_t } from "../types/sys-types.ts";
import { clockNames, timespec, toTimespec } from "../types/time.ts";
import { sigval } from "./information.ts";
import { checkedSignal, signalNumber } from "./sets.ts";

export const MAX_TIMERS = 1024;

export const notifications = cConstants({ SIGEV_NONE: 1, SIGEV_SIGNAL: 2, SIGEV_THREAD: 3 });

export const sigevent = cStruct("struct sigevent", {
  sigev_value: sigval,
  sigev_signo: signalNumber,
  sigev_notify: oneOf(int, notifications),
  sigev_notify_function: functionPointer({ value: sigval }, cVoid),
  sigev_notify_attributes: voidPointer,
});

export const timer_t = cTypedef("timer_t", long);

const itimerspec = cStruct("struct itimerspec", { it_interval: timespec, it_value: timespec });

interface Timer {
  readonly clock: number;
  readonly countdown: RealTimer;
  /** Expiries that came while its signal was still pending. */
  overruns: number;
}

/** Neither a child nor a new program has them. */
const TIMERS: Local<Image, Map<number, Timer>> = {
  create: () => new Map(),
  dispose(timers) {
    for (const { countdown } of timers.values()) countdown.set(TIMER_OFF);
  },
};

function timerOf({ image }: GuestThread, id: number): Timer {
  const timer = image.local(TIMERS).get(id);
  if (timer === undefined) throw new ErrnoError("EINVAL");
  return timer;
}

function notifier(thread: GuestThread, event: Address, id: number): (timer: Timer) => void {
  const { SIGEV_NONE, SIGEV_SIGNAL } = notifications.values;
  const { process, memory, bits } = thread;
  const byDefault = {
    sigev_notify: SIGEV_SIGNAL,
    sigev_signo: Signal.SIGALRM,
    sigev_value: BigInt(id) << BigInt(bits - 32),
  };
  const { sigev_notify, sigev_signo, sigev_value } = event === 0 ? byDefault : sigevent.load(memory, event);
  if (sigev_notify === SIGEV_NONE) return () => {};
  if (sigev_notify !== SIGEV_SIGNAL) throw new ErrnoError("EINVAL");
  checkedSignal(thread, sigev_signo);
  return (timer) => {
    const isPending = process.pending.all.some(
      ({ signal, code }) => signal === sigev_signo && code === SignalCode.SI_TIMER,
    );
    timer.overruns = isPending ? timer.overruns + 1 : 0;
    process.signal(sigev_signo, { code: SignalCode.SI_TIMER, value: sigev_value });
  };
}

export const timer_create = cFunction(
  { clock: oneOf(clockid_t, clockNames), event: pointerTo(sigevent), result: pointerTo(timer_t) },
  orErrno(int),
  (thread, { clock, event, result }) => {
    const timers = thread.image.local(TIMERS);
    nowOn(thread, clock);
    if (timers.size >= MAX_TIMERS) throw new ErrnoError("EAGAIN");
    let id = 1;
    while (timers.has(id)) id++;
    const notify = notifier(thread, event, id);
    const timer: Timer = { clock, overruns: 0, countdown: new RealTimer(thread.kernel, () => notify(timer)) };
    timer_t.store(thread.memory, result, id);
    timers.set(id, timer);
    return 0;
  },
  { partial: "SIGEV_THREAD and the clocks of processor time give EINVAL." },
);

export const timer_delete = cFunction({ id: timer_t }, orErrno(int), (thread, { id }) => {
  timerOf(thread, id).countdown.set(TIMER_OFF);
  thread.image.local(TIMERS).delete(id);
  return 0;
});

/** Half a nanosecond, so that a time reads back as it was set. */
const ROUNDING = 5e-7;
/** A time that has passed expires at once, where 0 would turn the timer off. */
const AT_ONCE = 1e-6;

function store(memory: Memory, address: Address, { remaining, interval }: TimerSetting): void {
  itimerspec.store(memory, address, { it_value: toTimespec(remaining), it_interval: toTimespec(interval + ROUNDING) });
}

export const timer_gettime = cFunction(
  { id: timer_t, setting: pointerTo(itimerspec) },
  orErrno(int),
  (thread, { id, setting }) => {
    store(thread.memory, setting, timerOf(thread, id).countdown.get());
    return 0;
  },
);

export const timer_settime = cFunction(
  { id: timer_t, flags: int, next: constPointerTo(itimerspec), previous: pointerTo(itimerspec) },
  orErrno(int),
  (thread, { id, flags, next, previous }) => {
    const { memory, bits } = thread;
    const { countdown, clock } = timerOf(thread, id);
    const [time, interval] = (["it_value", "it_interval"] as const).map((name) =>
      durationAt(memory, next + itimerspec.offsetOf(name, bits)),
    );
    const isAbsolute = flags === timerFlags.values.TIMER_ABSTIME && time > 0;
    if (previous !== 0) store(memory, previous, countdown.get());
    countdown.set({ remaining: isAbsolute ? Math.max(time - nowOn(thread, clock), AT_ONCE) : time, interval });
    return 0;
  },
);

export const timer_getoverrun = cFunction(
  { id: timer_t },
  orErrno(int),
  (thread, { id }) => timerOf(thread, id).overruns,
);
