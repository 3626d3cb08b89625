import { decodeText } from "@pase/ccsid";
import type { Task } from "../calls/tasks.ts";
import type { Job } from "./job.ts";

/** The standard streams of ILE code. Their bytes are in the job's CCSID. */
export interface StandardStreams {
  /** Empty at the end of the input. */
  read(length: number): Task<Uint8Array>;
  write(descriptor: 1 | 2, bytes: Uint8Array): Task;
}

export interface StreamFileStatus {
  readonly mode: number;
  readonly inode: number;
  readonly links: number;
  readonly uid: number;
  readonly gid: number;
  readonly size: number;
  /** Seconds since 1970. */
  readonly accessed: number;
  readonly modified: number;
  readonly changed: number;
  readonly isDirectory: boolean;
  readonly ccsid: number;
}

/** The integrated file system, as ILE code sees it. A call that fails throws an error whose `code` names an errno. */
export interface StreamFiles {
  status(path: string): StreamFileStatus;
  /** The file's text, read in the file's own CCSID. */
  readText(path: string): string;
}

/** A job that nothing is attached to has no input, and prints to QPRINT, as a batch job does. */
export const printerStreams = (job: Job): StandardStreams => ({
  // biome-ignore lint/correctness/useYield: there is never anything to wait for
  *read() {
    return new Uint8Array(0);
  },
  // biome-ignore lint/correctness/useYield: there is never anything to wait for
  *write(_descriptor, bytes) {
    job.print(
      "QPRINT",
      decodeText(bytes, job.defaultCcsid)
        .replace(/[\n\u0085]$/, "")
        .split(/[\n\u0085]/),
    );
  },
});
