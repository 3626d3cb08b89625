// System V IPC. Its objects belong to one machine, and last as long as it does.
import type { Kernel } from "../kernel.ts";
import type { Local } from "../local.ts";
import type { MessageQueue } from "./message-queue.ts";
import type { SemaphoreSet } from "./semaphore-set.ts";
import type { SharedSegment } from "./shared-segment.ts";
import { IpcTable } from "./table.ts";

export * from "./message-queue.ts";
export * from "./semaphore-set.ts";
export * from "./shared-segment.ts";
export * from "./table.ts";

export interface Ipc {
  readonly queues: IpcTable<MessageQueue>;
  readonly allQueues: { bytes: number };
  readonly semaphores: IpcTable<SemaphoreSet>;
  readonly segments: IpcTable<SharedSegment>;
}

const IPC: Local<Kernel, Ipc> = {
  create({ clock }) {
    const now = (): number => Math.floor(clock.realtime() / 1000);
    return {
      queues: new IpcTable(now),
      allQueues: { bytes: 0 },
      semaphores: new IpcTable(now),
      segments: new IpcTable(now),
    };
  },
};

export const ipcOf = (kernel: Kernel): Ipc => kernel.local(IPC);
