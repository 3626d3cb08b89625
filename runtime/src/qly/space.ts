import { escapeMessage } from "../messages/escape.ts";
import { BUILD_RECORDS, type RecordKind, type StoredRecord } from "./records.ts";

export const BUILD_SPACE_CAPACITY = 16 * 2 ** 20;

const roleOf = (kind: RecordKind | undefined) => kind && BUILD_RECORDS[kind].role;

/** Each processor writes a start, then its references, then an end, or an end for each member that it made. */
function mayFollow(previous: RecordKind | undefined, next: RecordKind): boolean {
  const isOpen = roleOf(previous) === "start" || roleOf(previous) === "body";
  if (roleOf(next) === "start") return !isOpen;
  return isOpen || (previous === "normalMultipleEnd" && next === previous);
}

/** The build information of one job. */
export class BuildSpace {
  status: "*NONE" | "*READY" | "*COMPLETE" = "*NONE";
  #records: StoredRecord[] = [];
  #size = 0;
  #next = 0;

  initialize(): void {
    this.status = "*READY";
    this.#records = [];
    this.#size = 0;
    this.#next = 0;
  }

  checkExists(): void {
    if (this.status === "*NONE") throw escapeMessage("LIB9009");
  }

  hasRoomFor(size: number): boolean {
    return this.#size + size <= BUILD_SPACE_CAPACITY;
  }

  /** Adds all the records, or none. */
  write(records: readonly StoredRecord[]): void {
    let previous = this.#records.at(-1)?.kind;
    for (const { kind } of records) {
      if (this.status !== "*READY" || !mayFollow(previous, kind))
        throw escapeMessage("LIB9004", BUILD_RECORDS[kind].type);
      previous = kind;
    }
    for (const stored of records) {
      this.#records.push(stored);
      this.#size += stored.bytes.length;
    }
  }

  /** The next records, as many as fit. After the last, reading starts again from the first. */
  read(room: number, most: number): Uint8Array[] {
    if (this.#records.length === 0) throw escapeMessage("LIB9010");
    if (roleOf(this.#records.at(-1)?.kind) !== "end") throw escapeMessage("LIB9011");
    const taken: Uint8Array[] = [];
    for (let left = room; taken.length < most; ) {
      const bytes = this.#records.at(this.#next + taken.length)?.bytes;
      if (!bytes || bytes.length > left) break;
      taken.push(bytes);
      left -= bytes.length;
    }
    if (taken.length === 0) throw escapeMessage("LIB9007", room);
    this.#next = (this.#next + taken.length) % this.#records.length;
    return taken;
  }
}
