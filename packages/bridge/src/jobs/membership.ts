/** Which job a process belongs to. Each is a job of its own, but for a PASE program that ILE code has started. */
import { decodeText } from "@pase/ccsid";
import { bytesOf, type Local, type Process, startChild, type Task, type Thread } from "@pase/kernel";
import { environmentValue } from "@pase/libc";
import type { Job } from "@pase/runtime";
import { Bridge } from "../bridge.ts";
import { endJob } from "./hosting.ts";
import { PaseSide } from "./pase-side.ts";

const FIRST_JOB_NAME = "QP2SHELL";
const LONGEST_NAME = 10;

/** The name that PASE_FORK_JOBNAME gives to the children of a process. */
function forkJobName({ image, files }: Process): string | undefined {
  const setting = image && environmentValue(image, "PASE_FORK_JOBNAME");
  const name = decodeText(bytesOf(setting ?? ""), files.ccsid)
    .slice(0, LONGEST_NAME)
    .toUpperCase();
  return /^[A-Z$#@][\w$#@]*$/.test(name) ? name : undefined;
}

class Membership {
  readonly process: Process;
  job: Job | undefined;
  ownsJob = false;
  /** While this is set, a new child joins the job. */
  isLending = false;

  constructor(process: Process) {
    this.process = process;
  }

  join(job: Job): void {
    this.job = job;
    PaseSide.of(job).processes.add(this.process);
  }

  start(parent: Job | undefined): Job {
    const { process } = this;
    const name = process === process.launch.root ? FIRST_JOB_NAME : process.parent && forkJobName(process.parent);
    const job = Bridge.of(process.kernel).system.startJob({ parent, name });
    if (parent) PaseSide.of(job).inherit(PaseSide.of(parent));
    this.ownsJob = true;
    this.join(job);
    return job;
  }
}

const MEMBERSHIP: Local<Process, Membership> = {
  create: (process) => new Membership(process),
  fork({ job, isLending }, child) {
    const membership = new Membership(child);
    if (job && isLending) membership.join(job);
    else if (job) membership.start(job);
    return membership;
  },
  dispose({ job, ownsJob }, process) {
    if (job) PaseSide.of(job).leave(process);
    if (job && ownsJob) endJob(job, process);
  },
};

/** A process's job is started when it is first needed. */
export function jobOf(process: Process): Job {
  const membership = process.local(MEMBERSHIP);
  return membership.job ?? membership.start(Bridge.of(process.kernel).session);
}

/** For a process that has no job yet. */
export function joinJob(process: Process, job: Job): void {
  process.local(MEMBERSHIP).join(job);
}

/** Starts a process in the same job as `parent`, whose body is as for `startChild`. */
export function startInJob(parent: Process, body: (child: Thread) => Task<number>): Process {
  const membership = parent.local(MEMBERSHIP);
  membership.isLending = true;
  try {
    return startChild(parent.running ?? parent, body);
  } finally {
    membership.isLending = false;
  }
}
