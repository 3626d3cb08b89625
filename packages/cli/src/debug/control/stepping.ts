/** How `step`, `next`, `finish` and their kin move a thread, in terms of two simple motions. */
import type { Address } from "@pase/emulator";
import { GuestThread, INSTRUCTION_SIZE, isCallInstruction, Register } from "@pase/kernel";
import { framesOf, isResumable, type PaseFrame, siteOfFrame } from "../program/frames.ts";
import { bodyOf, isGoRuntime, type Site, siteOf } from "../program/symbols.ts";
import { Traps } from "./traps.ts";

/** A place on a stack. Go moves stacks, and passes them between threads, so there it is kept from the stack's top. */
export interface StackLevel {
  readonly owner: GuestThread | Address;
  readonly height: number;
}

/** One instruction, or else a run to `address` in a frame no deeper than `level`. */
export type Motion = "instruction" | { readonly address: Address; readonly level: StackLevel };

/** Each motion is answered with the thread that made it, whose registers the processor then holds. */
export type Plan<Result = GuestThread> = Generator<Motion, Result, GuestThread>;

/** In Go this register points to the goroutine, which begins with the bounds of its stack. */
const GOROUTINE_REGISTER = 30;
const FRAMES_SEARCHED = 200;

const pcOf = ({ cpu, memory }: GuestThread): Address => memory.addressOf(cpu.pc);
const here = (thread: GuestThread): Site => siteOf(thread.image, pcOf(thread));

export function levelOf(thread: GuestThread, stackPointer = thread.cpu.gprAddress(Register.stack)): StackLevel {
  const { cpu, memory, image } = thread;
  const goroutine = cpu.gprAddress(GOROUTINE_REGISTER);
  const isGo = image.modules.holding(pcOf(thread))?.functionAt(pcOf(thread))?.go !== undefined;
  if (isGo && memory.isAccessible(goroutine, 2 * memory.pointerSize, false)) {
    const [low, high] = [memory.pointer(goroutine), memory.pointer(goroutine + memory.pointerSize)];
    if (stackPointer > low && stackPointer <= high) return { owner: goroutine, height: stackPointer - high };
  }
  return { owner: thread, height: stackPointer };
}

export function hasReached(thread: GuestThread, { address, level }: Exclude<Motion, "instruction">): boolean {
  if (pcOf(thread) !== address) return false;
  const now =
    level.owner instanceof GuestThread
      ? { owner: thread, height: thread.cpu.gprAddress(Register.stack) }
      : levelOf(thread);
  return now.owner === level.owner && now.height >= level.height;
}

export function* oneInstruction(): Plan {
  return yield "instruction";
}

/** One instruction of the code that the thread is in, or else the whole of a signal's handler that comes first. */
function* ownInstruction(thread: GuestThread): Plan {
  const [level, outer] = [levelOf(thread), thread.frames.all.at(-1)];
  yield "instruction";
  const entry = thread.frames.all.at(-1);
  const isInHandler = entry?.kind === "signal" && entry.stackPointer === thread.cpu.gprAddress(Register.stack);
  const isNew = isInHandler && entry !== outer;
  return isNew ? yield { address: thread.memory.addressOf(entry.pc), level } : thread;
}

/** Follows a call that has just been made to the body of its function, if that has source lines. */
function* enterCallee(caller: Site, thread: GuestThread): Plan<GuestThread | undefined> {
  let current = thread;
  while (here(current).code?.isStub) current = yield* ownInstruction(current);
  const { module, code, row } = here(current);
  if (!module || !code || !row) return undefined;
  if (isGoRuntime(code) && !isGoRuntime(caller.code)) return undefined;
  const address = bodyOf(module, code);
  const level = { ...levelOf(current), height: Number.NEGATIVE_INFINITY };
  return address === pcOf(current) ? current : yield { address, level };
}

/** One instruction, or a whole call. With `mayEnter` it stops in a function that has lines, and says so. */
function* advance(thread: GuestThread, mayEnter: boolean): Plan<[thread: GuestThread, hasEntered: boolean]> {
  const [pc, site] = [pcOf(thread), here(thread)];
  if (!isCallInstruction(Traps.of(thread.image).instructionAt(pc) ?? 0)) return [yield* ownInstruction(thread), false];
  const back = { address: pc + INSTRUCTION_SIZE, level: levelOf(thread) };
  const current = yield* ownInstruction(thread);
  if (pcOf(current) === back.address || pcOf(current) === pc) return [current, false];
  const entered = mayEnter ? yield* enterCallee(site, current) : undefined;
  return entered ? [entered, true] : [yield back, false];
}

export function* overInstruction(thread: GuestThread): Plan {
  return (yield* advance(thread, false))[0];
}

export function* returnTo({ thread, pc, stackPointer }: PaseFrame): Plan {
  return yield { address: pc, level: levelOf(thread, stackPointer) };
}

/** The innermost of the outer frames that has source lines. */
export function callerWithLines(thread: GuestThread): PaseFrame | undefined {
  return framesOf(thread, FRAMES_SEARCHED)
    .filter(isResumable)
    .find((frame) => siteOfFrame(frame).row);
}

/** Runs to the start of another line. Code that has no lines is run until it returns to some that has. */
export function* stepLine(thread: GuestThread, mayEnter: boolean): Plan {
  let current = thread;
  for (let from = here(thread); ; ) {
    if (from.row === undefined) {
      const caller = callerWithLines(current);
      if (caller === undefined) return current;
      from = siteOfFrame(caller);
      current = yield* returnTo(caller);
    } else {
      const [next, hasEntered] = yield* advance(current, mayEnter);
      if (hasEntered) return next;
      current = next;
    }
    const site = here(current);
    const { row } = site;
    // Between its lines, a function has code that belongs to none.
    if (row === undefined && site.code === from.code) continue;
    const isNewLine = row?.line !== from.row?.line || row?.file !== from.row?.file || site.code !== from.code;
    const isStart = row?.address === site.linkAddress;
    if (isStart && row.isStatement && isNewLine) return current;
    if (!isStart) from = site;
  }
}
