/** How ILE code gets a PASE thread to work for it: its own, or the one that is waiting in `_RETURN`. */
import type { Address, Cpu } from "@pase/emulator";
import {
  alignUp,
  callGuest,
  ErrnoError,
  exitProcess,
  GuestThread,
  Register,
  STACK_ALIGNMENT,
  STACK_FRAME,
  type Task,
  waitUntil,
  yieldProcessor,
} from "@pase/kernel";
import { cFunction, int, setsErrno } from "@pase/libc";
import type { Call } from "@pase/runtime";
import { entryOf, NEWEST, PaseEntry, threadOf } from "../jobs/entries.ts";
import { type PaseProgram, PaseSide } from "../jobs/pase-side.ts";
import { flushStreams } from "../to-ile/exceptions.ts";

/** The QP2CALLPASE_ results. */
export const Outcome = {
  normal: 0,
  resultError: 1,
  environmentError: 2,
  argumentError: 4,
  terminating: 6,
  returned: 7,
} as const;

/** Why PASE could not do the work. */
export class Refusal {
  readonly outcome: number;

  constructor(outcome: number) {
    this.outcome = outcome;
  }
}

export type PaseWork<Result> = (entry: PaseEntry) => Task<Result>;

function* beneath<Result>(
  call: Call,
  thread: GuestThread,
  pase: PaseProgram,
  work: PaseWork<Result>,
): Task<Result | Refusal> {
  const newest = thread.local(NEWEST);
  const outer = newest.entry;
  const entry = new PaseEntry(thread, pase, call);
  [newest.entry, call.callee] = [entry, entry];
  try {
    return yield* work(entry);
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  } finally {
    [newest.entry, call.callee, entry.isActive] = [outer, undefined, false];
  }
}

function* handOver<Result>(call: Call, pase: PaseProgram, work: PaseWork<Result>): Task<Result | Refusal> {
  let outcome: (() => Result | Refusal) | undefined;
  pase.request = function* (thread) {
    try {
      const result = yield* beneath(call, thread, pase, work);
      yield* flushStreams(thread);
      outcome = () => result;
    } catch (error) {
      outcome = () => {
        throw error;
      };
    }
  };
  pase.changed.wakeAll();
  const options = { reason: "waiting for a PASE procedure", queues: [pase.changed], onSignal: "resume" as const };
  yield* waitUntil(() => outcome !== undefined || !pase.process.isAlive, options);
  rethrowPassing(pase);
  return outcome ? outcome() : new Refusal(Outcome.terminating);
}

/** Goes on with an exception or a termination that ended the program on its way to an older entry. */
export function rethrowPassing(pase: PaseProgram): void {
  const error = pase.passingThrough;
  pase.passingThrough = undefined;
  if (error !== undefined) throw error;
}

/** Runs `work` on a thread of the job's PASE program, under a new entry on the caller's stack. */
export function* inPase<Result>(call: Call, work: PaseWork<Result>): Task<Result | Refusal> {
  const pase = PaseSide.of(call.job).program;
  const thread = threadOf(call);
  if (!pase || !thread) return new Refusal(Outcome.environmentError);
  if (!pase.process.isAlive) return new Refusal(Outcome.terminating);
  if (thread instanceof GuestThread && thread.process === pase.process) return yield* beneath(call, thread, pase, work);
  return pase.hasReturned && !pase.request ? yield* handOver(call, pase, work) : new Refusal(Outcome.environmentError);
}

/** Calls a PASE function. `setUp` is given `room` bytes of stack, on a pointer boundary, beyond `argumentBytes`. */
export function* callFunction(
  entry: PaseEntry,
  descriptor: Address,
  { argumentBytes = 0, room }: { argumentBytes?: number; room: number },
  setUp: (cpu: Cpu, room: Address) => void,
): Task<void> {
  const { thread } = entry;
  const offset = alignUp(argumentBytes, STACK_ALIGNMENT);
  const { minimumSize, redZone } = STACK_FRAME[thread.bits];
  const needed = offset + room + redZone + minimumSize + STACK_ALIGNMENT;
  yield* yieldProcessor();
  entry.teraspace.check(thread.cpu.gprAddress(Register.stack) - needed, needed, true);
  entry.teraspace.check(descriptor, 2 * thread.memory.pointerSize, false);
  yield* callGuest(thread, descriptor, [], {
    stackBytes: offset + room,
    setUp(cpu, stackPointer) {
      setUp(cpu, stackPointer + minimumSize + offset);
      entry.callback = { registers: cpu.save(), stackPointer, hasReturned: false };
    },
  });
  if (entry.callback?.hasReturned) throw new Refusal(Outcome.returned);
}

function* serveRequests(thread: GuestThread, pase: PaseProgram): Task<never> {
  const options = {
    reason: "waiting in _RETURN for a call from ILE",
    queues: [pase.changed],
    onSignal: "resume" as const,
  };
  pase.hasReturned = true;
  for (;;) {
    pase.changed.wakeAll();
    // Signals stay pending until ILE code hands control to PASE again.
    const mask = thread.signalMask;
    thread.signalMask = ~0n;
    yield* waitUntil(() => pase.request !== undefined, options);
    thread.signalMask = mask;
    yield* pase.request?.(thread) ?? [];
    pase.request = undefined;
  }
}

export const _RETURN = cFunction({}, setsErrno(int), function* (thread) {
  const { process, cpu, image } = thread;
  const { pase, callback } = entryOf(thread);
  if (process.threads.size > 1 || (!pase.starter && process !== process.launch.root)) throw new ErrnoError("EPERM");
  yield* flushStreams(thread);
  if (!callback) return yield* pase.starter ? serveRequests(thread, pase) : exitProcess(thread, 0);
  callback.hasReturned = true;
  cpu.restore(callback.registers);
  thread.unwindTo(cpu.gprAddress(Register.stack));
  thread.jumpOnReturn(image.builtins.returnPoint);
  return 0;
});
