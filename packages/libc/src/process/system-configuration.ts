/** `sysconf`, `confstr` and `uname`. */
import { ErrnoError, type GuestThread, MAX_ARGUMENT_BYTES, PAGE_SIZE, Signal } from "@pase/kernel";
import {
  cConstants,
  cFunction,
  charArray,
  charPointer,
  cStruct,
  int,
  long,
  oneOf,
  orErrno,
  pointerTo,
  setsErrno,
  size_t,
  writeString,
} from "../declare/index.ts";
import { MAX_QUEUED_SIGNALS } from "../signal/sending.ts";
import { MAX_TIMERS } from "../signal/timers.ts";
import { PHYSICAL_MEMORY, PROCESSOR_COUNT } from "../start/configuration.ts";
import { timeConstants } from "../time/clocks.ts";
import { systemLimits } from "../types/limits.ts";
import { DEFAULT_PATH } from "./executing.ts";
import { systemNames } from "./system-names.ts";

const POSIX = 200_809;
const XOPEN = 700;
/** The answer for an option that is absent, and for a quantity that has no limit. */
const NONE = -1;
const limits = systemLimits.values;

type Setting = readonly [label: number, value: number | ((thread: GuestThread) => number)];

/** POSIX's options. Each is also a `_POSIX_` macro. */
const OPTIONS = {
  JOB_CONTROL: [7, 1],
  SAVED_IDS: [8, 1],
  VERSION: [9, POSIX],
  THREAD_SAFE_FUNCTIONS: [59, POSIX],
  THREADS: [60, POSIX],
  THREAD_ATTR_STACKADDR: [61, POSIX],
  THREAD_ATTR_STACKSIZE: [62, POSIX],
  THREAD_PRIORITY_SCHEDULING: [64, NONE],
  THREAD_PRIO_INHERIT: [65, NONE],
  THREAD_PRIO_PROTECT: [66, NONE],
  THREAD_PROCESS_SHARED: [67, POSIX],
  ASYNCHRONOUS_IO: [78, NONE],
  FSYNC: [80, POSIX],
  MAPPED_FILES: [84, POSIX],
  MEMLOCK: [85, POSIX],
  MEMLOCK_RANGE: [86, POSIX],
  MEMORY_PROTECTION: [87, POSIX],
  MESSAGE_PASSING: [88, NONE],
  PRIORITIZED_IO: [91, NONE],
  PRIORITY_SCHEDULING: [92, NONE],
  REALTIME_SIGNALS: [93, POSIX],
  SEMAPHORES: [95, POSIX],
  SHARED_MEMORY_OBJECTS: [98, POSIX],
  SYNCHRONIZED_IO: [100, POSIX],
  TIMERS: [102, POSIX],
  REGEXP: [127, 1],
  SHELL: [128, 1],
  ADVISORY_INFO: [130, POSIX],
  BARRIERS: [138, POSIX],
  CLOCK_SELECTION: [139, POSIX],
  CPUTIME: [140, POSIX],
  MONOTONIC_CLOCK: [141, POSIX],
  READER_WRITER_LOCKS: [142, POSIX],
  SPAWN: [143, POSIX],
  SPIN_LOCKS: [144, POSIX],
  THREAD_CPUTIME: [146, POSIX],
  TIMEOUTS: [148, POSIX],
  IPV6: [154, POSIX],
  RAW_SOCKETS: [155, NONE],
} as const satisfies Record<string, Setting>;

const SETTINGS: Readonly<Record<string, Setting>> = {
  ...OPTIONS,
  ARG_MAX: [0, MAX_ARGUMENT_BYTES],
  CHILD_MAX: [1, ({ process }) => process.limits.get("NPROC").soft],
  CLK_TCK: [2, timeConstants.values.CLK_TCK],
  NGROUPS_MAX: [3, limits.NGROUPS_MAX],
  OPEN_MAX: [4, ({ process }) => process.limits.get("NOFILE").soft],
  STREAM_MAX: [5, ({ process }) => process.limits.get("NOFILE").soft],
  TZNAME_MAX: [6, 255],
  EXPR_NEST_MAX: [28, limits.EXPR_NEST_MAX],
  LINE_MAX: [29, limits.LINE_MAX],
  RE_DUP_MAX: [30, limits.RE_DUP_MAX],
  "2_VERSION": [31, POSIX],
  PASS_MAX: [45, 255],
  XOPEN_VERSION: [46, XOPEN],
  ATEXIT_MAX: [47, 2 ** 31 - 1],
  PAGESIZE: [48, PAGE_SIZE],
  PAGE_SIZE: [48, PAGE_SIZE],
  IOV_MAX: [58, limits.IOV_MAX],
  THREAD_KEYS_MAX: [68, 450],
  THREAD_STACK_MIN: [69, 2 * PAGE_SIZE],
  THREAD_THREADS_MAX: [70, ({ process }) => process.limits.get("THREADS").soft],
  NPROCESSORS_CONF: [71, PROCESSOR_COUNT],
  NPROCESSORS_ONLN: [72, PROCESSOR_COUNT],
  XOPEN_UNIX: [73, 1],
  DELAYTIMER_MAX: [79, 2 ** 31 - 1],
  GETGR_R_SIZE_MAX: [81, 20_480],
  GETPW_R_SIZE_MAX: [82, 1024],
  LOGIN_NAME_MAX: [83, limits.LOGIN_NAME_MAX],
  RTSIG_MAX: [94, Signal.SIGRTMAX - Signal.SIGRTMIN + 1],
  SEM_NSEMS_MAX: [96, NONE],
  SEM_VALUE_MAX: [97, 32_767],
  SIGQUEUE_MAX: [99, MAX_QUEUED_SIGNALS],
  THREAD_DESTRUCTOR_ITERATIONS: [101, 4],
  TIMER_MAX: [103, MAX_TIMERS],
  TTY_NAME_MAX: [104, limits.TTY_NAME_MAX],
  PHYS_PAGES: [113, PHYSICAL_MEMORY / PAGE_SIZE],
  AVPHYS_PAGES: [114, ({ memory }) => (PHYSICAL_MEMORY - memory.committedBytes) / PAGE_SIZE],
  HOST_NAME_MAX: [126, limits.HOST_NAME_MAX],
  SYMLOOP_MAX: [129, limits.SYMLOOP_MAX],
};

/** AIX's labels run up to this. Those that are not above are all of things that this machine lacks. */
const LAST_LABEL = 160;

export const settingNames = cConstants(
  Object.fromEntries(Object.entries(SETTINGS).map(([name, [label]]) => [`_SC_${name}`, label])),
);
export const optionMacros = cConstants(
  Object.fromEntries(Object.entries(OPTIONS).map(([name, [, value]]) => [`_POSIX_${name}`, value])),
);

export const versionMacros = cConstants({ _POSIX2_VERSION: POSIX, _XOPEN_VERSION: XOPEN, _XOPEN_UNIX: 1 });

export const sysconf = cFunction({ name: oneOf(int, settingNames) }, orErrno(long), (thread, { name }) => {
  if (name < 0 || name > LAST_LABEL) throw new ErrnoError("EINVAL");
  const value = Object.values(SETTINGS).find(([label]) => label === name)?.[1] ?? NONE;
  return typeof value === "number" ? value : value(thread);
});

export const getpagesize = cFunction({}, int, () => PAGE_SIZE);

export const stringNames = cConstants({ _CS_PATH: 1 });

export const confstr = cFunction(
  { name: oneOf(int, stringNames), buffer: charPointer, size: size_t },
  setsErrno(size_t, 0),
  ({ memory }, { name, buffer, size }) => {
    if (name !== stringNames.values._CS_PATH) throw new ErrnoError("EINVAL");
    if (buffer !== 0 && size > 0) writeString(memory, buffer, DEFAULT_PATH.slice(0, size - 1));
    return DEFAULT_PATH.length + 1;
  },
  { partial: "It knows only _CS_PATH." },
);

const field = charArray(32);
const utsname = cStruct("struct utsname", {
  sysname: field,
  nodename: field,
  release: field,
  version: field,
  machine: field,
});

export const uname = cFunction(
  { result: pointerTo(utsname) },
  orErrno(int),
  (thread, { result }) => {
    utsname.store(thread.memory, result, systemNames(thread.kernel));
    return 0;
  },
  { header: "sys/utsname.h", note: "It answers as IBM i 7.5 does, with a serial number of zeroes." },
);

export const gethostid = cFunction({}, long, () => 0, { note: "It is 0, as on a system where none has been set." });
