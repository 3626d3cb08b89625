/** What the command hands to the page. Times are in milliseconds of real time. */

export const LANES = ["program", "library", "kernel", "bridge", "ile"] as const;
export type Lane = (typeof LANES)[number];

export const ROWS_IN_CHUNK = 4096;
/** What a row takes in `RowData.index`. */
export const INDEX_BYTES = 8;

/** What is drawn for a row of the diagram. Rows that look alike share one, so the page can filter and fold by it. */
export interface Shape {
  /** A call with nothing inside it is one row. Any other has a row that opens it and one that closes it. */
  readonly form: "call" | "open" | "close" | "notice";
  readonly name: string;
  readonly from: Lane;
  readonly to: Lane;
  readonly parameters: readonly string[];
  /** How many calls of its thread are open around it, and a bit for each of their lanes. */
  readonly depth: number;
  readonly busyLanes: number;
  readonly isFailure: boolean;
}

/** For a notice, `ending` is its text. */
export type Row = [
  values: readonly string[],
  ending: string,
  time: number,
  duration?: number,
  caller?: string,
  detail?: Detail,
];

export interface StorageState {
  /** In hexadecimal. */
  readonly bytes: string;
  /** The tagged pointers, by offset. */
  readonly tags: Readonly<Record<number, string>>;
}

export interface StorageField {
  readonly offset: number;
  readonly size: number;
  readonly type: string;
  name: string;
  value: string;
}

/** Bytes that crossed the bridge. */
export interface Storage {
  readonly title: string;
  readonly address: string;
  readonly before: StorageState;
  after?: StorageState;
  readonly fields?: readonly StorageField[];
  /** Set when the bytes are text, or may be. */
  readonly ccsid?: number;
}

export interface ShownConversion {
  readonly from: number;
  readonly to: number;
  /** Each character with its bytes on both sides, or the whole text as one when they cannot be paired. */
  readonly columns: readonly (readonly [text: string, input: string, output: string])[];
  readonly isCut: boolean;
}

export interface Detail {
  /** The arguments that the call filled in. */
  outputs?: Readonly<Record<string, string>>;
  list?: Storage;
  storage?: Storage[];
  conversions?: ShownConversion[];
}

export interface ThreadId {
  readonly pid: number;
  readonly id: number;
}

export interface RowData {
  readonly shapes: readonly Shape[];
  readonly threads: readonly ThreadId[];
  /** Packed: for each row the numbers of its shape and its thread, as little-endian 32-bit integers. */
  readonly index: string;
  /** Packed: JSON arrays of `ROWS_IN_CHUNK` rows. */
  readonly chunks: readonly string[];
  /** So many rows were left out before the row `at`. */
  readonly gap?: { readonly at: number; readonly rows: number };
}

export type RegionKind = "code" | "data" | "break" | "heap" | "stack" | "low" | "entries" | "variables" | "closed";

export interface Region {
  readonly kind: RegionKind;
  readonly label: string;
  readonly start: string;
  readonly end: string;
  /** What is mapped between those, which may be several pieces. */
  readonly size: number;
  readonly access: string;
  readonly tagCount: number;
  readonly tags: readonly (readonly [address: string, pointer: string])[];
}

export interface AddressSpace {
  readonly title: string;
  readonly bits: 32 | 64;
  readonly touchedBytes: number;
  readonly regions: readonly Region[];
}

export interface LogEntry {
  readonly job: string;
  readonly id: string;
  readonly type: string;
  readonly severity: number;
  readonly from: string;
  readonly to: string;
  readonly text: string;
  readonly help: string;
}

export interface FunctionTime {
  readonly name: string;
  readonly lane: Lane;
  calls: number;
  failures: number;
  /** Without the calls within it, and without waiting. */
  time: number;
}

export type Activity = Lane | "translating" | "builtIn" | "waiting" | "recording";

export interface Times {
  readonly activities: Readonly<Record<Activity, number>>;
  readonly calls: number;
  readonly functions: readonly FunctionTime[];
  /** The program's own functions, by where it was each time that its turn on the processor ran out. */
  readonly sampled: readonly { readonly name: string; readonly time: number }[];
  readonly samples: number;
}

export interface RunData {
  readonly command: string;
  readonly ending: string;
  readonly succeeded: boolean;
  /** The emulator's own messages. */
  readonly diagnostics: readonly string[];
  readonly processes: number;
  readonly ccsids: { readonly pase: number; readonly job: number };
  /** For each CCSID of a `Storage`, what its 256 bytes say. A byte that says nothing by itself has an empty string. */
  readonly codePages: Readonly<Record<number, readonly string[]>>;
  readonly rows: RowData;
  readonly addressSpaces: readonly AddressSpace[];
  readonly moreAddressSpaces: number;
  readonly jobLog: readonly LogEntry[];
  readonly moreMessages: number;
  readonly times: Times;
}
