import { type GuestThread, type Process, Signal, type Task, WaitQueue } from "@pase/kernel";
import type { Call, Job } from "@pase/runtime";
import { attachStreams } from "./streams.ts";

/** Work that ILE code has for the thread that is waiting in `_RETURN`. */
export type Request = (thread: GuestThread) => Task<void>;

/** The PASE program of a job. */
export class PaseProgram {
  readonly process: Process;
  /** The entry of the API that started it, if ILE code did. */
  readonly starter: Call | undefined;
  /** The job's default CCSID, as of the last time that the PASE CCSID was set. */
  jobCcsid: number;
  /** What `SQLOverrideCCSID400` was given. */
  sqlCcsid: number | undefined;
  /** Whether it has called `_RETURN`, and now only serves requests. */
  hasReturned = false;
  request: Request | undefined;
  /** An exception or a termination that was bound for an entry older than PASE's, and so ended it. */
  passingThrough: unknown;
  readonly changed = new WaitQueue();

  constructor(process: Process, jobCcsid: number, starter?: Call) {
    this.process = process;
    this.jobCcsid = jobCcsid;
    this.starter = starter;
  }
}

const create = (job: Job): PaseSide => new PaseSide(job);

/** What a job has beyond the runtime's own knowledge: processes, and perhaps a PASE program. */
export class PaseSide {
  readonly processes = new Set<Process>();
  program: PaseProgram | undefined;
  /** Whether the job's descriptors lead to a QP2TERM session, which shows EBCDIC as text. */
  isOnTerminal = false;
  hasTerminalSession = false;
  /** The descriptors on which `systemCL` or `system` converts ILE text for the length of a command, or does not. */
  filters: readonly (boolean | undefined)[] | undefined;
  /** In the child of a `fork`, the job CCSID to which the parent's PASE was bound. */
  inheritedCcsid: number | undefined;

  constructor(job: Job) {
    attachStreams(job, this);
  }

  static of(job: Job): PaseSide {
    return job.local(create);
  }

  /** The member that is running now. */
  get process(): Process | undefined {
    return [...this.processes].find(({ running }) => running);
  }

  inherit(parent: PaseSide): void {
    this.isOnTerminal = parent.isOnTerminal;
    this.inheritedCcsid = parent.program?.jobCcsid;
  }

  leave(process: Process): void {
    const { program } = this;
    this.processes.delete(process);
    if (program?.process === process) program.changed.wakeAll();
    if (program?.process.parent === process) this.endProgram(program);
  }

  endProgram(program: PaseProgram): void {
    program.process.end({ kind: "killed", signal: Signal.SIGKILL });
    if (this.program === program) this.program = undefined;
  }
}
