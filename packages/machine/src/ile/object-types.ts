import type { DataType, ObjectType } from "@pase/runtime";
import type { LoggedMessage } from "./job-log.ts";

export interface ObjectDescription {
  library: string;
  name: string;
  type: ObjectType;
  owner: string;
  text: string;
}

/** The contents of a data area or a user space. */
export interface StoredValue<Value, Source = Value> {
  read(): Value;
  write(value: Source): void;
}

export interface DataQueueEntry<Value> {
  data: Value;
  /** Only in a keyed queue. */
  key?: string;
}

export interface DataQueue<Value, Source = Value> {
  /** Wakes a program that waits for an entry. */
  send(data: Source, key?: string): void;
  /** Takes the next entry, if there is one. */
  receive(): DataQueueEntry<Value> | undefined;
  /** All the entries, in the order in which they would be received. They stay in the queue. */
  entries(): DataQueueEntry<Value>[];
}

/**
 * A machine's IBM i objects, as the job of `cl` sees them. A name is `LIB/NAME`, or `NAME` for the library list. An
 * object that is not there is an `EscapeMessage`.
 */
export interface Objects {
  exists(name: string, type: ObjectType): boolean;
  /** The objects of a library, by name. */
  list(library: string): ObjectDescription[];
  /** Without a type it reads as text: that of a *DEC area is its digits, as in "12.50". */
  dataArea(name: string): StoredValue<string, string | number>;
  dataArea<Value, Source>(name: string, type: DataType<Value, Source>): StoredValue<Value, Source>;
  /** Without a type its entries are text. */
  dataQueue(name: string): DataQueue<string>;
  dataQueue<Value, Source>(name: string, type: DataType<Value, Source>): DataQueue<Value, Source>;
  /** A value of `type`, at `offset` bytes from the start. */
  userSpace<Value, Source>(name: string, type: DataType<Value, Source>, offset?: number): StoredValue<Value, Source>;
  /** The messages of a message queue, oldest first. */
  messages(queue: string): LoggedMessage[];
}
