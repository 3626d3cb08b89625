import { ErrnoError } from "../errno.ts";
import { SharedMemory } from "../memory/mapped-object.ts";
import { type IpcCreation, IpcObject } from "./table.ts";

/** What all of a machine's segments can hold together. */
export const ALL_SEGMENTS_LIMIT = 2 ** 31;

/** System V shared memory. Once it is removed, those who have it attached keep it. */
export class SharedSegment extends IpcObject {
  readonly memory = new SharedMemory();
  readonly size: number;
  readonly creatorPid: number;
  lastPid = 0;
  attachedAt = 0;
  detachedAt = 0;

  constructor(creation: IpcCreation, size: number, pid: number) {
    super(creation);
    if (size < 1 || size > ALL_SEGMENTS_LIMIT) throw new ErrnoError("EINVAL");
    this.size = size;
    this.creatorPid = pid;
  }

  note(event: "attachedAt" | "detachedAt", pid: number): void {
    this[event] = this.now();
    this.lastPid = pid;
  }
}
