import { type Task, type WaitQueue, waitUntil } from "../scheduler/task.ts";
import { POLLERR, POLLHUP, POLLIN, POLLNVAL, POLLRDNORM } from "./constants.ts";
import type { DescriptorTable } from "./descriptor-table.ts";

export interface PollRequest {
  fd: number;
  events: number;
}

function eventsNow(descriptors: DescriptorTable, { fd, events }: PollRequest): number {
  if (fd < 0) return 0;
  const file = descriptors.find(fd);
  if (!file) return POLLNVAL;
  const holding = file.poll(events & POLLRDNORM ? events | POLLIN : events);
  return (holding & POLLIN ? holding | POLLRDNORM : holding) & (events | POLLERR | POLLHUP);
}

/**
 * The conditions that hold for each request, once `counts` accepts those of any, or the deadline has passed.
 * A deadline of 0 does not wait.
 */
export function* pollFiles(
  descriptors: DescriptorTable,
  requests: readonly PollRequest[],
  deadline: number | undefined,
  counts: (events: number, request: PollRequest) => boolean = (events) => events !== 0,
): Task<number[]> {
  let results: number[] = [];
  const queues: WaitQueue[] = [];
  const ready = (): boolean => {
    results = requests.map((request) => eventsNow(descriptors, request));
    if (deadline === 0 || results.some((events, index) => counts(events, requests[index]))) return true;
    queues.length = 0;
    for (const { fd } of requests) queues.push(...(descriptors.find(fd)?.queues ?? []));
    return false;
  };
  yield* waitUntil(ready, { reason: "waiting in poll or select", queues, deadline, onSignal: "fail" });
  return results;
}
