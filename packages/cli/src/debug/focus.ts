import type { Image, Thread } from "@pase/kernel";
import { GuestThread } from "@pase/kernel";
import { Mistake } from "./mistake.ts";
import { type Frame, framesOf, type PaseFrame } from "./program/frames.ts";
import { Scope } from "./values/scope.ts";

/** How far to look for a PASE frame below a run of ILE entries. */
const LONGEST_ILE_RUN = 500;

/** The thread and the frame that commands are about, while the program is stopped. */
export class Focus {
  readonly thread: Thread;
  /** Whether the thread is about to run an instruction, so that its registers are what the last one left. */
  readonly isBetweenInstructions: boolean;
  /** The number of the selected frame. */
  level = 0;

  constructor(thread: Thread, isBetweenInstructions = false) {
    this.thread = thread;
    this.isBetweenInstructions = isBetweenInstructions;
  }

  get guest(): GuestThread {
    if (this.thread instanceof GuestThread) return this.thread;
    throw new Mistake(`${this.thread.process.name} is built into the emulator, and has no registers or memory.`);
  }

  get image(): Image {
    return this.guest.image;
  }

  frames(limit: number): Frame[] {
    return framesOf(this.thread, limit);
  }

  get frame(): Frame | undefined {
    return this.frames(this.level + 1)[this.level];
  }

  /** The selected frame or, if that is ILE's, the nearest PASE frame. */
  get paseFrame(): PaseFrame {
    const { frame, guest } = this;
    if (frame?.side === "pase") return frame;
    const frames = framesOf(guest, this.level + LONGEST_ILE_RUN);
    const isPase = (each: Frame): each is PaseFrame => each.side === "pase";
    return frames.slice(this.level).find(isPase) ?? (frames.findLast(isPase) as PaseFrame);
  }

  get scope(): Scope {
    return new Scope(this.paseFrame);
  }
}
