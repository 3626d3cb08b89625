/** Limits, usage and priority. */
import type { Address, Memory } from "@pase/emulator";
import { ErrnoError, type GuestThread, type Process, RESOURCES, type Resource, type Usage } from "@pase/kernel";
import {
  type Bits,
  type CFunction,
  type CStruct,
  type CType,
  cConstants,
  cFunction,
  constPointerTo,
  cStruct,
  cTypedef,
  int,
  long,
  longLong,
  oneOf,
  orErrno,
  pointerTo,
  ulong,
  ulongLong,
} from "../declare/index.ts";
import { timeConstants } from "../time/clocks.ts";
import { clock_t, id_t } from "../types/sys-types.ts";
import { timeval, toTimeval } from "../types/time.ts";
import { isPrivileged } from "./credentials.ts";

const resourceNames = cConstants(Object.fromEntries(RESOURCES.map((name, index) => [`RLIMIT_${name}`, index])));
export const LARGEST = { 32: 0x7fff_ffff, 64: 0x7fff_ffff_ffff_ffffn };

export const limitConstants = cConstants({
  ...resourceNames.values,
  RLIM_NLIMITS: RESOURCES.length,
  RLIM_INFINITY: LARGEST,
  RLIM64_INFINITY: LARGEST[64],
  RLIM_SAVED_MAX: "(RLIM_INFINITY - 1)",
  RLIM_SAVED_CUR: "(RLIM_INFINITY - 2)",
});

export const rlim_t = cTypedef("rlim_t", ulong);
export const rlim64_t = cTypedef("rlim64_t", ulongLong);

function resourceOf(number: number): Resource {
  if (RESOURCES[number] === undefined) throw new ErrnoError("EINVAL");
  return RESOURCES[number];
}

function limitFunctions(name: string, amount: CType<number>): [get: CFunction, set: CFunction] {
  const limit = cStruct(name, { rlim_cur: amount, rlim_max: amount });
  const resource = oneOf(int, resourceNames);
  const unlimited = (bits: Bits): number => Number(LARGEST[amount.size(bits) === 4 ? 32 : 64]);
  return [
    cFunction(
      { resource, result: pointerTo(limit) },
      orErrno(int),
      ({ process, memory, bits }, { resource, result }) => {
        const { soft, hard } = process.limits.get(resourceOf(resource));
        // As a signed number, 2^63 is stored as the largest that there is.
        const signed = amount.size(bits) === 4 ? int : longLong;
        signed.store(memory, result, Math.min(soft, unlimited(bits)));
        signed.store(memory, result + limit.offsetOf("rlim_max", bits), Math.min(hard, unlimited(bits)));
        return 0;
      },
    ),
    cFunction({ resource, wanted: constPointerTo(limit) }, orErrno(int), (thread, { resource, wanted }) => {
      const { rlim_cur, rlim_max } = limit.load(thread.memory, wanted);
      const [soft, hard] = [rlim_cur, rlim_max].map((value) => (value >= unlimited(thread.bits) ? Infinity : value));
      thread.process.limits.set(resourceOf(resource), { soft, hard }, isPrivileged(thread));
      return 0;
    }),
  ];
}

export const [getrlimit, setrlimit] = limitFunctions("struct rlimit", rlim_t);
export const [getrlimit64, setrlimit64] = limitFunctions("struct rlimit64", rlim64_t);

const COUNTERS = [
  "ixrss",
  "idrss",
  "isrss",
  "minflt",
  "majflt",
  "nswap",
  "inblock",
  "oublock",
  "msgsnd",
  "msgrcv",
  "nsignals",
  "nvcsw",
  "nivcsw",
];

type UsageLayout = CStruct<{ ru_utime: typeof timeval; ru_stime: typeof timeval; ru_maxrss: CType<number> }>;

const usageLayout = (name: string, counter: CType<number>): UsageLayout =>
  cStruct(name, {
    ru_utime: timeval,
    ru_stime: timeval,
    ru_maxrss: counter,
    ...Object.fromEntries(COUNTERS.map((each) => [`ru_${each}`, counter])),
  });

export const rusage = usageLayout("struct rusage", long);

export function storeUsage(
  memory: Memory,
  address: Address,
  { processorTime, peakMemory }: Usage,
  layout = rusage,
): void {
  layout.store(memory, address, { ru_utime: toTimeval(processorTime), ru_maxrss: Math.ceil(peakMemory / 1024) });
}

export const usageSubjects = cConstants({ RUSAGE_SELF: 0, RUSAGE_CHILDREN: -1, RUSAGE_THREAD: 1 });

function usageOf({ process, kernel, processorTime }: GuestThread, who: number): Usage {
  const { RUSAGE_SELF, RUSAGE_CHILDREN, RUSAGE_THREAD } = usageSubjects.values;
  if (who === RUSAGE_SELF) return process.usage();
  if (who === RUSAGE_CHILDREN) return process.childUsage;
  if (who === RUSAGE_THREAD) return { ...process.usage(), processorTime: processorTime + kernel.scheduler.sliceTime };
  throw new ErrnoError("EINVAL");
}

const ALL_USER_TIME = {
  partial: "All processor time counts as user time. Of the other figures only the peak of memory is kept.",
};

function readingUsage(layout: UsageLayout): CFunction {
  const body = (thread: GuestThread, { who, result }: { who: number; result: Address }): number => {
    storeUsage(thread.memory, result, usageOf(thread, who), layout);
    return 0;
  };
  return cFunction({ who: oneOf(int, usageSubjects), result: pointerTo(layout) }, orErrno(int), body, ALL_USER_TIME);
}

export const getrusage = readingUsage(rusage);
export const getrusage64 = readingUsage(usageLayout("struct rusage64", longLong));

const tms = cStruct("struct tms", { tms_utime: clock_t, tms_stime: clock_t, tms_cutime: clock_t, tms_cstime: clock_t });
const ticks = (milliseconds: number): number => Math.floor((milliseconds * timeConstants.values.CLK_TCK) / 1000);

export const times = cFunction(
  { result: pointerTo(tms) },
  orErrno(clock_t),
  ({ process, memory, kernel }, { result }) => {
    const used = {
      tms_utime: ticks(process.usage().processorTime),
      tms_cutime: ticks(process.childUsage.processorTime),
    };
    if (result !== 0) tms.store(memory, result, used);
    return ticks(kernel.clock.monotonic());
  },
  { header: "sys/times.h", partial: "All processor time counts as user time." },
);

export const prioritySubjects = cConstants({ PRIO_PROCESS: 0, PRIO_PGRP: 1, PRIO_USER: 2 });
export const priorityRange = cConstants({ PRIO_MIN: -20, PRIO_MAX: 20 });

function chosen({ process, kernel }: GuestThread, which: number, who: number): Process[] {
  const idOf = [(each: Process) => each.pid, (each: Process) => each.group, (each: Process) => each.credentials.uid][
    which
  ];
  if (idOf === undefined) throw new ErrnoError("EINVAL");
  const found = kernel.processes.all().filter((each) => idOf(each) === (who || idOf(process)));
  if (found.length === 0) throw new ErrnoError("ESRCH");
  return found;
}

function renice(thread: GuestThread, target: Process, wanted: number, refusal: "EACCES" | "EPERM"): void {
  const niceness = Math.min(Math.max(wanted, priorityRange.values.PRIO_MIN), priorityRange.values.PRIO_MAX - 1);
  if (niceness < target.niceness && !isPrivileged(thread)) throw new ErrnoError(refusal);
  target.niceness = niceness;
}

const SUBJECT = { which: oneOf(int, prioritySubjects), who: id_t };
const ONLY_KEPT = { partial: "The value is kept and inherited, but all threads get equal turns." };

export const getpriority = cFunction(SUBJECT, orErrno(int), (thread, { which, who }) =>
  Math.min(...chosen(thread, which, who).map(({ niceness }) => niceness)),
);

export const setpriority = cFunction(
  { ...SUBJECT, value: int },
  orErrno(int),
  (thread, { which, who, value }) => {
    for (const target of chosen(thread, which, who)) renice(thread, target, value, "EACCES");
    return 0;
  },
  ONLY_KEPT,
);

export const nice = cFunction(
  { increment: int },
  orErrno(int),
  (thread, { increment }) => {
    renice(thread, thread.process, thread.process.niceness + increment, "EPERM");
    return thread.process.niceness;
  },
  { ...ONLY_KEPT, header: "unistd.h" },
);
