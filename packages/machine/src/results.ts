/** What running a program gives. */
import type { SignalName } from "@pase/kernel";
import type { LoggedMessage } from "./ile/job-log.ts";

export interface Exit {
  /** As the `pase` command would exit: the program's own, 128 + a signal's number, or 125, 126 or 127. */
  exitCode: number;
  /** The name of the signal that ended the program, if one did. */
  signal?: string;
  /** Why the emulator stopped the program, if it did. Standard error says more. */
  stopped?: "timeout" | "memory" | "output" | "deadlock" | "internal";
  /** The messages of the program's job, and of its children's, in the order of sending. */
  jobLog: LoggedMessage[];
}

export interface RunResult extends Exit {
  stdout: string;
  stderr: string;
  stdoutBytes: Uint8Array;
  stderrBytes: Uint8Array;
}

/** A stream of bytes that can also be read as text in the PASE CCSID. Each read takes what it gives. */
export type GuestOutput = ReadableStream<Uint8Array> &
  AsyncIterable<Uint8Array> & {
    /** The next line, without its line feed, or undefined at the end. */
    readLine(): Promise<string | undefined>;
    /** All up to and including `text`. It rejects if the output ends first. */
    readUntil(text: string): Promise<string>;
    /** All the rest, once the output has ended. */
    text(): Promise<string>;
  };

export interface GuestProcess {
  readonly pid: number;
  readonly stdin: { write(data: string | Uint8Array): void; end(): void };
  readonly stdout: GuestOutput;
  readonly stderr: GuestOutput;
  /** Settles when the program and all its children have ended. */
  readonly exited: Promise<Exit>;
  /** Sends a signal to the program: SIGTERM by default. */
  kill(signal?: SignalName | number): void;
}

/** A mock or a hook has thrown `cause`. The stack is that error's own. */
export class MockError extends Error {
  override readonly name = "MockError";

  /** `report` is the message, and then the frames. */
  constructor(report: string, cause: unknown) {
    const frames = report.search(/(\n\s+at .*)+$/);
    super(frames < 0 ? report : report.slice(0, frames), { cause });
    if (frames >= 0) this.stack = `${this.name}: ${report}`;
  }
}
