/** A process's scheduling policy, which is always the ordinary one. */
import type { Address } from "@pase/emulator";
import { ErrnoError, type GuestThread } from "@pase/kernel";
import { cFunction, constPointerTo, int, oneOf, orErrno, pointerTo } from "../declare/index.ts";
import { LOWEST_PRIORITY, policies, sched_param } from "../threads/scheduling.ts";
import { pid_t } from "../types/sys-types.ts";
import { processOf } from "./identity.ts";

const { SCHED_OTHER } = policies.values;

export const sched_getscheduler = cFunction({ pid: pid_t }, orErrno(int), (thread, { pid }) => {
  processOf(thread, pid);
  return SCHED_OTHER;
});

export const sched_getparam = cFunction(
  { pid: pid_t, result: pointerTo(sched_param) },
  orErrno(int),
  (thread, { pid, result }) => {
    processOf(thread, pid);
    sched_param.store(thread.memory, result, { sched_priority: LOWEST_PRIORITY, sched_policy: SCHED_OTHER });
    return 0;
  },
);

function keepPolicy(
  thread: GuestThread,
  { pid, policy = SCHED_OTHER }: { pid: number; policy?: number; parameters: Address },
): number {
  processOf(thread, pid);
  if (policy === SCHED_OTHER) return 0;
  throw new ErrnoError(Object.values<number>(policies.values).includes(policy) ? "EPERM" : "EINVAL");
}

const parameters = constPointerTo(sched_param);
const ONE_POLICY = { partial: "Only SCHED_OTHER is allowed, and it has no priorities." };

export const sched_setscheduler = cFunction(
  { pid: pid_t, policy: oneOf(int, policies), parameters },
  orErrno(int),
  keepPolicy,
  ONE_POLICY,
);
export const sched_setparam = cFunction({ pid: pid_t, parameters }, orErrno(int), keepPolicy, ONE_POLICY);
