/** Spans and points of time, as structures. The kernel's times are milliseconds. */
import { cConstants, cStruct, cTypedef, long, longLong, type ValueOf } from "../declare/index.ts";
import { suseconds_t, time_t } from "./sys-types.ts";

export const time64_t = cTypedef("time64_t", longLong);
export const timespec = cStruct("struct timespec", { tv_sec: time_t, tv_nsec: long });
export const timeval = cStruct("struct timeval", { tv_sec: time_t, tv_usec: suseconds_t });

export const clockNames = cConstants({
  CLOCK_REALTIME: 9,
  CLOCK_MONOTONIC: 10,
  CLOCK_PROCESS_CPUTIME_ID: 11,
  CLOCK_THREAD_CPUTIME_ID: 12,
});

export function toTimespec(milliseconds: number): ValueOf<typeof timespec> {
  const tv_sec = Math.floor(milliseconds / 1000);
  return { tv_sec, tv_nsec: Math.floor((milliseconds - tv_sec * 1000) * 1e6) };
}

export function toTimeval(milliseconds: number): ValueOf<typeof timeval> {
  const { tv_sec, tv_nsec } = toTimespec(milliseconds);
  return { tv_sec, tv_usec: Math.floor(tv_nsec / 1000) };
}
