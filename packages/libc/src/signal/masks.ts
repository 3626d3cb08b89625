/** Blocking signals, and waiting for them. */
import {
  ErrnoError,
  type GuestThread,
  type SignalInfo,
  type SignalSet,
  signalSet,
  type Task,
  UNBLOCKABLE,
  type WaitOptions,
  wait,
  waitUntil,
} from "@pase/kernel";
import {
  type CFunction,
  cConstants,
  cFunction,
  constPointerTo,
  int,
  oneOf,
  orErrno,
  orErrorNumber,
  pointerTo,
} from "../declare/index.ts";
import { durationAt } from "../process/sleeping.ts";
import { timespec } from "../types/time.ts";
import { siginfo_t, storeInformation } from "./information.ts";
import { checkedSignal, signalNumber, sigset_t } from "./sets.ts";

export const maskChanges = cConstants({ SIG_BLOCK: 0, SIG_UNBLOCK: 1, SIG_SETMASK: 2 });

const { SIG_BLOCK, SIG_UNBLOCK, SIG_SETMASK } = maskChanges.values;

function changeMask(thread: GuestThread, how: number, set: SignalSet): void {
  if (how === SIG_BLOCK) thread.signalMask |= set;
  else if (how === SIG_UNBLOCK) thread.signalMask &= ~set;
  else if (how === SIG_SETMASK) thread.signalMask = set;
  else throw new ErrnoError("EINVAL");
}

const set = constPointerTo(sigset_t);

export const sigprocmask = cFunction(
  { how: oneOf(int, maskChanges), set, previous: pointerTo(sigset_t) },
  orErrno(int),
  (thread, { how, set, previous }) => {
    const { memory, signalMask } = thread;
    if (set !== 0) changeMask(thread, how, sigset_t.load(memory, set));
    if (previous !== 0) sigset_t.store(memory, previous, signalMask);
    return 0;
  },
);

export const pthread_sigmask = cFunction(sigprocmask.parameters, orErrorNumber(int), sigprocmask.body);
export const sigthreadmask = pthread_sigmask;

function changingOne(how: number): CFunction {
  return cFunction({ signal: signalNumber }, orErrno(int), (thread, { signal }) => {
    changeMask(thread, how, signalSet(checkedSignal(thread, signal)));
    return 0;
  });
}

export const sighold = changingOne(SIG_BLOCK);
export const sigrelse = changingOne(SIG_UNBLOCK);

/** BSD's masks are an `int`, with the first 32 signals. */
function changingWord(how: number): CFunction {
  return cFunction({ mask: int }, int, (thread, { mask }) => {
    const previous = Number(BigInt.asIntN(32, thread.signalMask));
    changeMask(thread, how, BigInt(mask >>> 0));
    return previous;
  });
}

export const sigblock = changingWord(SIG_BLOCK);
export const sigsetmask = changingWord(SIG_SETMASK);

export const sigpending = cFunction({ set: pointerTo(sigset_t) }, orErrno(int), (thread, { set }) => {
  const pending = [...thread.pending.all, ...thread.process.pending.all].map(({ signal }) => signal);
  sigset_t.store(thread.memory, set, signalSet(...new Set(pending)) & thread.signalMask);
  return 0;
});

const FOR_SIGNAL: WaitOptions = { reason: "waiting for a signal", onSignal: "fail", forSignal: true };

/** Waits with another signal mask. */
export function* withMask<T>(thread: GuestThread, mask: SignalSet, waiting: Task<T>): Task<T> {
  const previous = thread.signalMask;
  thread.signalMask = mask;
  try {
    const result = yield* waiting;
    thread.signalMask = previous;
    return result;
  } catch (error) {
    // Not in `finally`: a handler that jumps out decides the mask itself.
    thread.signalMask = previous;
    throw error;
  }
}

function* waitForHandler(): Task<number> {
  for (;;) yield* wait(FOR_SIGNAL);
}

const suspend = (thread: GuestThread, mask: SignalSet): Task<number> => withMask(thread, mask, waitForHandler());

export const sigsuspend = cFunction({ set }, orErrno(int), (thread, { set }) =>
  suspend(thread, sigset_t.load(thread.memory, set)),
);

export const pause = cFunction({}, orErrno(int), (thread) => suspend(thread, thread.signalMask), {
  header: "unistd.h",
});

export const sigpause = cFunction({ signal: signalNumber }, orErrno(int), (thread, { signal }) =>
  suspend(thread, thread.signalMask & ~signalSet(checkedSignal(thread, signal))),
);

function* accept(thread: GuestThread, set: SignalSet, options: Partial<WaitOptions>): Task<SignalInfo> {
  const wanted = set & ~UNBLOCKABLE;
  const queues = [thread.process.signalPosted];
  if (!(yield* waitUntil(() => thread.hasSignal(wanted), { ...FOR_SIGNAL, queues, ...options })))
    throw new ErrnoError("EAGAIN");
  return thread.takeSignal(wanted) as SignalInfo;
}

export const sigwait = cFunction(
  { set, signal: pointerTo(signalNumber) },
  orErrorNumber(int),
  function* (thread, { set, signal }) {
    const info = yield* accept(thread, sigset_t.load(thread.memory, set), { onSignal: "resume", cancellable: true });
    int.store(thread.memory, signal, info.signal);
    return 0;
  },
);

export const sigtimedwait = cFunction(
  { set, information: pointerTo(siginfo_t), timeout: constPointerTo(timespec) },
  orErrno(int),
  function* (thread, { set, information, timeout }) {
    const { memory, kernel } = thread;
    const deadline = timeout === 0 ? undefined : kernel.clock.monotonic() + durationAt(memory, timeout);
    const info = yield* accept(thread, sigset_t.load(memory, set), { deadline });
    if (information !== 0) storeInformation(memory, information, info);
    return info.signal;
  },
);

export const sigwaitinfo = cFunction({ set, information: pointerTo(siginfo_t) }, orErrno(int), (thread, args) =>
  sigtimedwait.body(thread, { ...args, timeout: 0 }),
);
