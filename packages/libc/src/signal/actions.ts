/** Choosing what a signal does. */
import { ActionFlag, ErrnoError, type GuestThread, Register, Signal, type SignalAction, signalSet } from "@pase/kernel";
import {
  type CType,
  cConstants,
  cFunction,
  constPointerTo,
  cSource,
  cStruct,
  cTypedef,
  cVoid,
  exactLong,
  flagsOf,
  functionPointer,
  int,
  orErrno,
  pointerTo,
} from "../declare/index.ts";
import { siginfo_t } from "./information.ts";
import { alternateStackOf, signalFrame, stack_t, stackConstants } from "./machine-context.ts";
import { checkedSignal, signalNumber, sigset_t } from "./sets.ts";

const { SA_RESETHAND, SA_NODEFER, SA_RESTART, SA_ONSTACK } = ActionFlag;

export const actionFlags = cConstants({ ...ActionFlag, SA_OLDSTYLE: SA_RESETHAND });
export const sig_atomic_t = cTypedef("sig_atomic_t", int);

const Disposition = { SIG_DFL: 0n, SIG_IGN: 1n, SIG_HOLD: 2n, SIG_ERR: -1n };
const { SIG_DFL, SIG_IGN, SIG_HOLD } = Disposition;

export const dispositions = cConstants(
  Object.fromEntries(Object.entries(Disposition).map(([name, value]) => [name, `((void (*)(int))${value})`])),
);

/** A function's address, or one of the dispositions. */
const handler: CType<bigint> = {
  ...exactLong,
  role: "callback",
  declare: functionPointer({ signal: int }, cVoid).declare,
  show: (value, { bits }) =>
    Object.entries(Disposition).find(([, each]) => each === value)?.[0] ??
    `0x${BigInt.asUintN(bits, value).toString(16)}`,
};

export const sighandler_t = cTypedef("sighandler_t", handler);
export const sig_t = cTypedef("sig_t", handler);

function fromGuest({ bits }: GuestThread, value: bigint): SignalAction["handler"] {
  if (value === Disposition.SIG_ERR) throw new ErrnoError("EINVAL");
  if (value === SIG_DFL || value === SIG_IGN) return value === SIG_DFL ? "default" : "ignore";
  return { descriptor: BigInt.asUintN(bits, value), format: signalFrame };
}

function toGuest({ handler }: SignalAction): bigint {
  return typeof handler === "object" ? handler.descriptor : handler === "ignore" ? SIG_IGN : SIG_DFL;
}

/** The two names of the handler share one word. */
const eitherHandler: CType<bigint> = {
  ...handler,
  uses: [siginfo_t],
  declare: (name, bits) => `union { ${handler.declare(name, bits)}; void (*sa_sigaction)(int, siginfo_t *, void *); }`,
};

const action = cStruct("struct sigaction", {
  sa_handler: eitherHandler,
  sa_mask: sigset_t,
  sa_flags: flagsOf(int, cConstants(ActionFlag)),
});

export const sigaction = cFunction(
  { signal: signalNumber, next: constPointerTo(action), previous: pointerTo(action) },
  orErrno(int),
  (thread, { signal, next, previous }) => {
    const { memory, process } = thread;
    const old = process.actions.get(checkedSignal(thread, signal));
    if (next !== 0) {
      const { sa_handler, sa_mask, sa_flags } = action.load(memory, next);
      process.actions.set(signal, { handler: fromGuest(thread, sa_handler), mask: sa_mask, flags: sa_flags });
    }
    if (previous !== 0)
      action.store(memory, previous, { sa_handler: toGuest(old), sa_mask: old.mask, sa_flags: old.flags });
    return 0;
  },
);

/** Returns the handler that was there before. */
function install(thread: GuestThread, signal: number, handler: bigint, flags: number, mask = 0n): bigint {
  const { actions } = thread.process;
  const previous = toGuest(actions.get(checkedSignal(thread, signal)));
  actions.set(signal, { handler: fromGuest(thread, handler), flags, mask });
  return previous;
}

const INSTALLING = { signal: signalNumber, handler };
const NEVER_RESET: readonly number[] = [Signal.SIGILL, Signal.SIGTRAP, Signal.SIGPWR];

export const signal = cFunction(
  INSTALLING,
  orErrno(handler),
  (thread, { signal, handler }) =>
    install(thread, signal, handler, SA_NODEFER | (NEVER_RESET.includes(signal) ? 0 : SA_RESETHAND)),
  {
    note: "As in System V, the handler serves one signal, and interrupted calls fail. `pase cc` calls `bsd_signal` in its place unless `_SYSV_SIGNAL` is defined.",
  },
);

export const bsd_signal = cFunction(INSTALLING, orErrno(handler), (thread, { signal, handler }) =>
  install(thread, signal, handler, SA_RESTART),
);

/** Today's programs expect the handler to stay, as it does on AIX for those that link with -lbsd. */
export const lastingHandlers = cSource("#ifndef _SYSV_SIGNAL\n#pragma redefine_extname signal bsd_signal\n#endif");

export const sigset = cFunction(INSTALLING, orErrno(handler), (thread, { signal, handler }) => {
  const wasHeld = !thread.accepts(checkedSignal(thread, signal));
  const previous =
    handler === SIG_HOLD ? toGuest(thread.process.actions.get(signal)) : install(thread, signal, handler, 0);
  thread.signalMask =
    handler === SIG_HOLD ? thread.signalMask | signalSet(signal) : thread.signalMask & ~signalSet(signal);
  return wasHeld ? SIG_HOLD : previous;
});

export const sigignore = cFunction({ signal: signalNumber }, orErrno(int), (thread, { signal }) => {
  install(thread, signal, SIG_IGN, 0);
  return 0;
});

export const siginterrupt = cFunction(
  { signal: signalNumber, interrupts: int },
  orErrno(int),
  (thread, { signal, interrupts }) => {
    const { actions } = thread.process;
    const old = actions.get(checkedSignal(thread, signal));
    actions.set(signal, { ...old, flags: interrupts ? old.flags & ~SA_RESTART : old.flags | SA_RESTART });
    return 0;
  },
);

export const vectorFlags = cConstants({ SV_ONSTACK: SA_ONSTACK, SV_INTERRUPT: 2 });

const vector = cStruct("struct sigvec", { sv_handler: handler, sv_mask: int, sv_flags: int });

export const sigvec = cFunction(
  { signal: signalNumber, next: constPointerTo(vector), previous: pointerTo(vector) },
  orErrno(int),
  (thread, { signal, next, previous }) => {
    const { memory, process } = thread;
    const old = process.actions.get(checkedSignal(thread, signal));
    if (next !== 0) {
      const { sv_handler, sv_mask, sv_flags } = vector.load(memory, next);
      install(thread, signal, sv_handler, sv_flags & SA_ONSTACK, BigInt(sv_mask >>> 0));
    }
    const sv_mask = Number(BigInt.asIntN(32, old.mask));
    if (previous !== 0)
      vector.store(memory, previous, { sv_handler: toGuest(old), sv_mask, sv_flags: old.flags & SA_ONSTACK });
    return 0;
  },
);

export const sigaltstack = cFunction(
  { next: constPointerTo(stack_t), previous: pointerTo(stack_t) },
  orErrno(int),
  (thread, { next, previous }) => {
    const { SS_DISABLE, MINSIGSTKSZ } = stackConstants.values;
    const old = alternateStackOf(thread);
    if (next !== 0) {
      const { ss_sp, ss_size, ss_flags } = stack_t.load(thread.memory, next);
      if (thread.isOnAlternateStack(thread.cpu.gprAddress(Register.stack))) throw new ErrnoError("EPERM");
      if (ss_flags & ~SS_DISABLE) throw new ErrnoError("EINVAL");
      if (ss_flags === 0 && ss_size < MINSIGSTKSZ) throw new ErrnoError("ENOMEM");
      thread.alternateStack = ss_flags === 0 ? { address: ss_sp, size: ss_size } : undefined;
    }
    if (previous !== 0) stack_t.store(thread.memory, previous, old);
    return 0;
  },
);
