/** Switching between stacks. */
import type { Address } from "@pase/emulator";
import {
  ARGUMENT_REGISTERS,
  alignDown,
  callGuest,
  type GuestThread,
  Register,
  STACK_ALIGNMENT,
  STACK_FRAME,
  type Task,
} from "@pase/kernel";
import {
  cFunction,
  constPointerTo,
  cVoid,
  exactUlong,
  functionPointer,
  int,
  orErrno,
  pointerTo,
  rawRoutine,
  varargs,
} from "../declare/index.ts";
import {
  describeStack,
  loadContext,
  partsOf,
  redirect,
  saveContext,
  sigcontext,
  ucontext_t,
} from "./machine-context.ts";

/** Functions preserve this register, so a context's function leaves its `uc_link` there when it returns. */
const LINK_REGISTER = 31;

/** On success the registers are another context's, and must be left so. */
const unlessSwitched = orErrno<typeof int>({
  ...int,
  toRegister: (cpu, n, value, memory) => (value === 0 ? undefined : int.toRegister(cpu, n, value, memory)),
});

function saveCaller(thread: GuestThread, context: Address): void {
  saveContext(thread, context);
  redirect(thread, context, { iar: thread.cpu.lr });
  thread.memory.setWord(partsOf(thread, context).gprAt(Register.result), 0n);
}

function switchTo(thread: GuestThread, context: Address): number {
  const pc = loadContext(thread, context);
  const leavesHandler = thread.frames.all.some((frame) => frame.kind === "signal" && frame.context === context);
  if (leavesHandler) thread.unwindTo(thread.cpu.gprAddress(Register.stack));
  thread.jumpOnReturn(pc);
  return 0;
}

const RETURNS_TWICE = { attributes: "returns_twice", note: "A context does not hold the vector registers." };

export const getcontext = cFunction(
  { context: pointerTo(ucontext_t) },
  orErrno(int),
  (thread, { context }) => {
    saveCaller(thread, context);
    describeStack(thread, context);
    return 0;
  },
  RETURNS_TWICE,
);

export const setcontext = cFunction({ context: constPointerTo(ucontext_t) }, unlessSwitched, (thread, { context }) =>
  switchTo(thread, context),
);

export const sigreturn = cFunction({ context: pointerTo(sigcontext) }, unlessSwitched, setcontext.body, {
  header: "signal.h",
});

export const swapcontext = cFunction(
  { from: pointerTo(ucontext_t), to: constPointerTo(ucontext_t) },
  unlessSwitched,
  (thread, { from, to }) => {
    saveCaller(thread, from);
    return switchTo(thread, to);
  },
  RETURNS_TWICE,
);

function endContext(thread: GuestThread): Task<void> | undefined {
  const next = thread.cpu.gprAddress(LINK_REGISTER);
  if (next === 0) return callGuest(thread, thread.image.symbolAddress("exit"), [0]);
  switchTo(thread, next);
  return undefined;
}

export const __end_context = rawRoutine(() => ({ kind: "function", call: endContext }), { header: null });

export const makecontext = cFunction(
  { context: pointerTo(ucontext_t), routine: functionPointer({}, cVoid), count: int, args: varargs },
  cVoid,
  (thread, { context, routine, count, args }) => {
    const { memory, image, bits } = thread;
    const { pointerSize } = memory;
    const { gprAt } = partsOf(thread, context);
    const { ss_sp, ss_size } = ucontext_t.field("uc_stack").get(memory, context);
    const { minimumSize, ninthArgument } = STACK_FRAME[bits];
    const stackPointer = alignDown(ss_sp + ss_size - minimumSize - Math.max(count, 0) * pointerSize, STACK_ALIGNMENT);
    memory.setPointer(stackPointer, 0);
    for (let index = 0; index < count; index++) {
      const beyond = index - ARGUMENT_REGISTERS;
      const place =
        beyond < 0 ? gprAt(Register.firstArgument + index) : stackPointer + ninthArgument + beyond * pointerSize;
      memory.setWord(place, args.next(exactUlong));
    }
    memory.setPointer(gprAt(Register.stack), stackPointer);
    memory.setWord(gprAt(Register.toc), memory.word(routine + pointerSize));
    memory.setPointer(gprAt(LINK_REGISTER), ucontext_t.field("uc_link").get(memory, context));
    redirect(thread, context, { iar: memory.word(routine), lr: memory.word(image.symbolAddress("__end_context")) });
  },
);
