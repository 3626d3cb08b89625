// Setting a file's times.
import type { Address } from "@pase/emulator";
import { ErrnoError, type GuestThread, type StatusChange } from "@pase/kernel";
import { cConstants, constPointerTo, cString, cStruct, int } from "../declare/index.ts";
import { time_t } from "../types/sys-types.ts";
import { timespec, timeval } from "../types/time.ts";
import { fileAction } from "./action.ts";
import { atFlag, directory, hasAtFlag } from "./opening.ts";
import { NANOSECONDS_PER_SECOND } from "./status.ts";

export const utimbuf = cStruct("struct utimbuf", { actime: time_t, modtime: time_t });
export const specialTimes = cConstants({ UTIME_NOW: -2, UTIME_OMIT: -3 });

function nanosecondsOf(seconds: number, fraction: number): bigint {
  if (fraction < 0 || fraction >= NANOSECONDS_PER_SECOND) throw new ErrnoError("EINVAL");
  return BigInt(seconds) * NANOSECONDS_PER_SECOND + BigInt(fraction);
}

/** `times` holds the access time and then the modification time. NULL means now for both. */
function timeChange(thread: GuestThread, times: Address, timeAt: (index: number) => bigint | undefined): StatusChange {
  const now = thread.process.files.fileSystem.now();
  return times === 0 ? { accessed: now, modified: now } : { accessed: timeAt(0), modified: timeAt(1) };
}

const fromTimespecs = (thread: GuestThread, times: Address): StatusChange =>
  timeChange(thread, times, (index) => {
    const { tv_sec, tv_nsec } = timespec.load(thread.memory, times + index * timespec.size(thread.bits));
    if (tv_nsec === specialTimes.values.UTIME_OMIT) return undefined;
    return tv_nsec === specialTimes.values.UTIME_NOW
      ? thread.process.files.fileSystem.now()
      : nanosecondsOf(tv_sec, tv_nsec);
  });

export const utime = fileAction(
  { path: cString, times: constPointerTo(utimbuf) },
  (files, { path, times }, thread) => {
    const timeAt = (index: number): bigint =>
      nanosecondsOf(utimbuf.load(thread.memory, times)[index ? "modtime" : "actime"], 0);
    files.setStatus(path, timeChange(thread, times, timeAt));
  },
  { header: "utime.h" },
);

export const utimes = fileAction(
  { path: cString, times: constPointerTo(timeval) },
  (files, { path, times }, thread) => {
    const timeAt = (index: number): bigint => {
      const { tv_sec, tv_usec } = timeval.load(thread.memory, times + index * timeval.size(thread.bits));
      return nanosecondsOf(tv_sec, tv_usec * 1000);
    };
    files.setStatus(path, timeChange(thread, times, timeAt));
  },
  { header: "sys/time.h" },
);

const TO_THE_MICROSECOND = { note: "The host's files keep times to the microsecond." };

export const futimens = fileAction(
  { fd: int, times: constPointerTo(timespec) },
  (files, { fd, times }, thread) => files.setStatusOf(fd, fromTimespecs(thread, times)),
  TO_THE_MICROSECOND,
);

export const utimensat = fileAction(
  { directory, path: cString, times: constPointerTo(timespec), flags: atFlag("AT_SYMLINK_NOFOLLOW") },
  (files, { directory, path, times, flags }, thread) =>
    files.setStatus(files.at(directory, path), fromTimespecs(thread, times), {
      follow: !hasAtFlag(flags, "AT_SYMLINK_NOFOLLOW"),
    }),
  TO_THE_MICROSECOND,
);
