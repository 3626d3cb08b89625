/** Reading the clocks. */
import { ErrnoError, type GuestThread } from "@pase/kernel";
import {
  type CFunction,
  cConstants,
  cFunction,
  constPointerTo,
  cStruct,
  int,
  oneOf,
  orErrno,
  orErrorNumber,
  pointerTo,
  short,
  size_t,
  uint,
  ushort,
  voidPointer,
} from "../declare/index.ts";
import { clock_t, clockid_t, pid_t, time_t } from "../types/sys-types.ts";
import { clockNames, timespec, timeval, toTimespec, toTimeval } from "../types/time.ts";
import { MINUTE } from "./calendar.ts";
import { currentZone } from "./current-zone.ts";

export const timeConstants = cConstants({ CLOCKS_PER_SEC: 1_000_000, CLK_TCK: 100, TIME_UTC: 1 });

const clockName = oneOf(clockid_t, clockNames);
/** In milliseconds. */
const RESOLUTION = 0.001;

function readClock({ kernel, process, processorTime }: GuestThread, clock: number): number {
  const { CLOCK_REALTIME, CLOCK_MONOTONIC, CLOCK_PROCESS_CPUTIME_ID, CLOCK_THREAD_CPUTIME_ID } = clockNames.values;
  if (clock === CLOCK_REALTIME) return kernel.clock.realtime();
  if (clock === CLOCK_MONOTONIC) return kernel.clock.monotonic();
  if (clock === CLOCK_PROCESS_CPUTIME_ID) return process.usage().processorTime;
  if (clock === CLOCK_THREAD_CPUTIME_ID) return processorTime + kernel.scheduler.sliceTime;
  throw new ErrnoError("EINVAL");
}

export const clock_gettime = cFunction(
  { clock: clockName, time: pointerTo(timespec) },
  orErrno(int),
  (thread, { clock, time }) => {
    timespec.store(thread.memory, time, toTimespec(readClock(thread, clock)));
    return 0;
  },
);

export const clock_getres = cFunction(
  { clock: clockName, resolution: pointerTo(timespec) },
  orErrno(int),
  (thread, { clock, resolution }) => {
    readClock(thread, clock);
    if (resolution !== 0) timespec.store(thread.memory, resolution, toTimespec(RESOLUTION));
    return 0;
  },
);

function refuse(): never {
  throw new ErrnoError("EPERM");
}

const FIXED = { partial: "No guest may set the clock: it gives EPERM." };

export const clock_settime = cFunction(
  { clock: clockName, time: constPointerTo(timespec) },
  orErrno(int),
  refuse,
  FIXED,
);

export const timespec_get = cFunction(
  { time: pointerTo(timespec), base: int },
  int,
  ({ kernel, memory }, { time, base }) => {
    if (base !== timeConstants.values.TIME_UTC) return 0;
    timespec.store(memory, time, toTimespec(kernel.clock.realtime()));
    return base;
  },
);

export const time = cFunction({ copy: pointerTo(time_t) }, orErrno(time_t), ({ kernel, memory }, { copy }) => {
  const seconds = toTimespec(kernel.clock.realtime()).tv_sec;
  if (copy !== 0) time_t.store(memory, copy, seconds);
  return seconds;
});

export const clock = cFunction({}, clock_t, ({ process }) => Math.floor(process.usage().processorTime * 1000));

const zoneDescription = cStruct("struct timezone", { tz_minuteswest: int, tz_dsttime: int });

function describeZone({ image }: GuestThread): { tz_minuteswest: number; tz_dsttime: number } {
  const { standard, daylight } = currentZone(image);
  return { tz_minuteswest: -standard.offset / MINUTE, tz_dsttime: Number(daylight !== undefined) };
}

const IN_SYS_TIME = { header: "sys/time.h" };

export const gettimeofday = cFunction(
  { time: pointerTo(timeval), zone: { ...voidPointer, uses: [zoneDescription] } },
  orErrno(int),
  (thread, { time, zone }) => {
    if (time !== 0) timeval.store(thread.memory, time, toTimeval(thread.kernel.clock.realtime()));
    if (zone !== 0) zoneDescription.store(thread.memory, zone, describeZone(thread));
    return 0;
  },
  IN_SYS_TIME,
);

export const settimeofday = cFunction(
  { time: constPointerTo(timeval), zone: constPointerTo(zoneDescription) },
  orErrno(int),
  refuse,
  { ...FIXED, ...IN_SYS_TIME },
);

const timeb = cStruct("struct timeb", { time: time_t, millitm: ushort, timezone: short, dstflag: short });

export const ftime = cFunction(
  { time: pointerTo(timeb) },
  int,
  (thread, { time }) => {
    const [{ tv_sec, tv_usec }, { tz_minuteswest, tz_dsttime }] = [
      toTimeval(thread.kernel.clock.realtime()),
      describeZone(thread),
    ];
    timeb.store(thread.memory, time, {
      time: tv_sec,
      millitm: Math.floor(tv_usec / 1000),
      timezone: tz_minuteswest,
      dstflag: tz_dsttime,
    });
    return 0;
  },
  { header: "sys/timeb.h" },
);

const timebasestruct_t = cStruct("timebasestruct_t", { flag: int, tb_high: uint, tb_low: uint });
const TIME_BASE = { time: pointerTo(timebasestruct_t), size: size_t };

export const timeBaseConstants = cConstants({
  RTC_POWER: 1,
  RTC_POWER_PC: 2,
  TIMEBASE_SZ: "(sizeof(timebasestruct_t))",
});

/** RTC_POWER says that the two words are already seconds and nanoseconds. */
function readingTimeBase(clock: number): CFunction {
  return cFunction(TIME_BASE, int, (thread, { time }) => {
    const [{ tv_sec, tv_nsec }, flag] = [toTimespec(readClock(thread, clock)), timeBaseConstants.values.RTC_POWER];
    timebasestruct_t.store(thread.memory, time, { flag, tb_high: tv_sec, tb_low: tv_nsec });
    return flag;
  });
}

export const read_real_time = readingTimeBase(clockNames.values.CLOCK_REALTIME);
export const read_wall_time = read_real_time;
export const mread_real_time = readingTimeBase(clockNames.values.CLOCK_MONOTONIC);

export const time_base_to_time = cFunction(
  TIME_BASE,
  int,
  ({ memory }, { time }) => (timebasestruct_t.load(memory, time).flag === timeBaseConstants.values.RTC_POWER ? 0 : -1),
  { partial: "It takes only what read_real_time gave, not a time base that the program read itself." },
);

export const clock_getcpuclockid = cFunction(
  { pid: pid_t, clock: pointerTo(clockid_t) },
  orErrorNumber(int),
  ({ kernel, memory, process }, { pid, clock }) => {
    if (pid !== 0 && pid !== process.pid) throw new ErrnoError(kernel.processes.get(pid) ? "EPERM" : "ESRCH");
    clockid_t.store(memory, clock, clockNames.values.CLOCK_PROCESS_CPUTIME_ID);
    return 0;
  },
  { partial: "Another process's clock gives EPERM." },
);
