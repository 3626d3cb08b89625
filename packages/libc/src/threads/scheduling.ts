import { ErrnoError } from "@pase/kernel";
import { arrayOf, type CFunction, cConstants, cFunction, cStruct, int, oneOf, orErrno } from "../declare/index.ts";

export const policies = cConstants({ SCHED_OTHER: 0, SCHED_FIFO: 1, SCHED_RR: 2 });

export const sched_param = cStruct("struct sched_param", {
  sched_priority: int,
  sched_policy: int,
  sched_reserved: arrayOf(int, 6),
});

export const LOWEST_PRIORITY = 1;
const HIGHEST_PRIORITY = 127;
export const IGNORED_PRIORITY = "The value is kept, but all threads take equal turns.";

export const isPriority = (value: number): boolean => value >= LOWEST_PRIORITY && value <= HIGHEST_PRIORITY;

function priorityLimit(limit: number): CFunction {
  return cFunction({ policy: oneOf(int, policies) }, orErrno(int), (_, { policy }) => {
    if (!Object.values<number>(policies.values).includes(policy)) throw new ErrnoError("EINVAL");
    return limit;
  });
}

export const sched_get_priority_min = priorityLimit(LOWEST_PRIORITY);
export const sched_get_priority_max = priorityLimit(HIGHEST_PRIORITY);
