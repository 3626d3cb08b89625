import type { Module } from "./loader/module.ts";
import type { Image } from "./process/image.ts";
import type { LaunchFailure } from "./process/launch.ts";
import type { Process } from "./process/process.ts";
import type { EndStatus } from "./process/status.ts";
import type { Thread } from "./process/thread.ts";
import type { SignalInfo } from "./signals/pending.ts";

/** Is told what a machine's kernel does. Calls are not here: the libraries know their arguments, and report them. */
export interface Observer {
  processStarted?(process: Process): void;
  /** The process has replaced its program, and has yet to run the new one. */
  programStarted?(process: Process): void;
  processEnded?(process: Process, status: EndStatus): void;
  moduleLoaded?(image: Image, module: Module): void;
  /** The image is about to be thrown away, by `exec` or the end of its process. */
  imageEnding?(image: Image): void;
  /** A thread has been given the processor, or has had it taken away. */
  sliceStarted?(thread: Thread): void;
  sliceEnded?(thread: Thread): void;
  /** A handler is about to run, or the default action is about to be taken. */
  signalDelivered?(thread: Thread, info: SignalInfo): void;
  /** The thread's process is about to be ended for what the thread did, which has been reported. */
  threadCrashed?(thread: Thread): void;
  /** The emulator is about to kill all the processes of a launch. */
  launchFailing?(failure: LaunchFailure): void;
}

export function bothObservers(first: Observer, second: Observer): Observer {
  const both =
    (event: keyof Observer) =>
    (...details: unknown[]): void => {
      for (const observer of [first, second]) if (observer[event]) Reflect.apply(observer[event], observer, details);
    };
  const events: Required<Observer> = {
    processStarted: both("processStarted"),
    programStarted: both("programStarted"),
    processEnded: both("processEnded"),
    moduleLoaded: both("moduleLoaded"),
    imageEnding: both("imageEnding"),
    sliceStarted: both("sliceStarted"),
    sliceEnded: both("sliceEnded"),
    signalDelivered: both("signalDelivered"),
    threadCrashed: both("threadCrashed"),
    launchFailing: both("launchFailing"),
  };
  return events;
}
