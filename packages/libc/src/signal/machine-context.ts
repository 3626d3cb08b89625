/** A thread's registers as guests see them, and the frame that a signal handler runs on. */
import type { Address } from "@pase/emulator";
import { ActionFlag, alignUp, type GuestThread, Register, type SignalFrameFormat, STACK_ALIGNMENT } from "@pase/kernel";
import {
  arrayOf,
  byteArray,
  cConstants,
  cStruct,
  double,
  exactUlong,
  int,
  pointerSpelled,
  size_t,
  uint,
  voidPointer,
} from "../declare/index.ts";
import { siginfo_t, storeInformation } from "./information.ts";
import { sigset_t } from "./sets.ts";

export const stackConstants = cConstants({ SS_ONSTACK: 1, SS_DISABLE: 2, MINSIGSTKSZ: 1200, SIGSTKSZ: 4096 });

export const stack_t = cStruct("stack_t", {
  ss_sp: voidPointer,
  ss_size: size_t,
  ss_flags: int,
  __pad: arrayOf(int, 4),
});

const REGISTERS = 32;
const word = exactUlong;
const [gpr, fpr] = [arrayOf(word, REGISTERS), arrayOf(double, REGISTERS)];

const registers = cStruct(
  "struct mstsave",
  {
    __kernel: byteArray(24),
    iar: word,
    msr: word,
    cr: uint,
    lr: word,
    ctr: word,
    xer: uint,
    mq: uint,
    tid: uint,
    fpscr: uint,
    __rest: byteArray(148),
    gpr,
    fpr,
  },
  {
    gpr,
    msr: word,
    iar: word,
    lr: word,
    ctr: word,
    cr: uint,
    xer: uint,
    fpscr: uint,
    fpscrx: uint,
    except: arrayOf(word, 1),
    fpr,
    __rest: byteArray(8),
  },
);

export const mcontext_t = cStruct("mcontext_t", { jmp_context: registers });

export const sigcontext = cStruct("struct sigcontext", {
  sc_onstack: int,
  sc_mask: sigset_t,
  sc_uerror: int,
  sc_jmpbuf: mcontext_t,
});

export const ucontext_t = cStruct("ucontext_t", {
  __sc_onstack: int,
  uc_sigmask: sigset_t,
  __sc_uerror: int,
  uc_mcontext: mcontext_t,
  uc_link: pointerSpelled("struct __ucontext_t *"),
  uc_stack: stack_t,
  __pad: arrayOf(int, 4),
});

/** What every handler is given. The manual does not say where `msgkey` lies, so its place is the project's choice. */
export const ucontext_t_os400 = cStruct("ucontext_t_os400", { ucontext: ucontext_t, msgkey: uint });

export function alternateStackOf(thread: GuestThread): { ss_sp?: Address; ss_size?: number; ss_flags: number } {
  const { SS_ONSTACK, SS_DISABLE } = stackConstants.values;
  const stack = thread.alternateStack;
  if (stack === undefined) return { ss_flags: SS_DISABLE };
  const inUse = thread.isOnAlternateStack(thread.cpu.gprAddress(Register.stack));
  return { ss_sp: stack.address, ss_size: stack.size, ss_flags: inUse ? SS_ONSTACK : 0 };
}

const [mask, onStack, stack] = [
  ucontext_t.field("uc_sigmask"),
  ucontext_t.field("__sc_onstack"),
  ucontext_t.field("uc_stack"),
];

/** Where the registers lie in a context. */
export function partsOf(
  { bits, memory }: GuestThread,
  context: Address,
): { base: Address; gprAt(n: number): Address; fprAt(n: number): Address } {
  const base = context + ucontext_t.offsetOf("uc_mcontext", bits);
  const [gprs, fprs] = [base + registers.offsetOf("gpr", bits), base + registers.offsetOf("fpr", bits)];
  return { base, gprAt: (n) => gprs + n * memory.pointerSize, fprAt: (n) => fprs + n * double.size(bits) };
}

/** Makes a context go on at `iar`, and return from there to `lr`. */
export function redirect(thread: GuestThread, context: Address, places: { iar: bigint; lr?: bigint }): void {
  registers.update(thread.memory, partsOf(thread, context).base, places);
}

/** Stores the thread's registers and mask. */
export function saveContext(thread: GuestThread, context: Address): void {
  const { cpu, memory, bits, signalMask } = thread;
  const { base, gprAt, fprAt } = partsOf(thread, context);
  const { pc: iar, lr, ctr, cr, xer, fpscr } = cpu;
  registers.store(memory, base, { iar, lr, ctr, cr, xer, fpscr });
  for (let n = 0; n < REGISTERS; n++) {
    memory.setWord(gprAt(n), BigInt.asUintN(bits, cpu.gpr(n)));
    memory.setU64(fprAt(n), cpu.fprBits(n));
  }
  mask.set(memory, context, signalMask);
  onStack.set(memory, context, Number(thread.isOnAlternateStack(cpu.gprAddress(Register.stack))));
}

/** Says in a context which stack the thread is on. */
export function describeStack(thread: GuestThread, context: Address): void {
  const alternate = alternateStackOf(thread);
  const { address, size } = thread.storage.stack;
  stack.set(
    thread.memory,
    context,
    alternate.ss_flags === stackConstants.values.SS_ONSTACK ? alternate : { ss_sp: address, ss_size: size },
  );
}

const [iar, lr, ctr] = (["iar", "lr", "ctr"] as const).map(registers.field);
const [cr, xer, fpscr] = (["cr", "xer", "fpscr"] as const).map(registers.field);

/** Loads the registers and mask, and returns the address to go on at. */
export function loadContext(thread: GuestThread, context: Address): bigint {
  const { cpu, memory, bits } = thread;
  const { base, gprAt, fprAt } = partsOf(thread, context);
  memory.check(context, sigcontext.size(bits), false);
  for (let n = 0; n < REGISTERS; n++) {
    // A 32-bit context has no room for the upper halves, which an interrupted program may have in use.
    const value = memory.word(gprAt(n));
    if (value !== BigInt.asUintN(bits, cpu.gpr(n))) cpu.setGpr(n, value);
    cpu.setFprBits(n, memory.u64(fprAt(n)));
  }
  cpu.lr = lr.get(memory, base);
  cpu.ctr = ctr.get(memory, base);
  cpu.xer = xer.get(memory, base);
  cpu.cr = cr.get(memory, base);
  if (fpscr.get(memory, base) !== cpu.fpscr) {
    cpu.trackFloatStatus();
    cpu.fpscr = fpscr.get(memory, base);
  }
  thread.signalMask = mask.get(memory, context);
  return iar.get(memory, base);
}

const informationOffset = (bits: 32 | 64): number => alignUp(ucontext_t_os400.size(bits), STACK_ALIGNMENT);

/** Without SA_SIGINFO a handler's second argument is 0, and its third is the same context as a `struct sigcontext`. */
export const signalFrame: SignalFrameFormat = {
  size: (bits) => informationOffset(bits) + siginfo_t.size(bits),
  write(thread, frame, info, flags) {
    const { cpu, memory, bits } = thread;
    const information = frame + informationOffset(bits);
    ucontext_t_os400.store(memory, frame, { msgkey: info.messageKey });
    saveContext(thread, frame);
    describeStack(thread, frame);
    storeInformation(memory, information, info);
    cpu.setGprNumber(Register.firstArgument, info.signal);
    cpu.setGprAddress(Register.firstArgument + 1, flags & ActionFlag.SA_SIGINFO ? information : 0);
    cpu.setGprAddress(Register.firstArgument + 2, frame);
  },
  read(thread, frame) {
    thread.cpu.pc = loadContext(thread, frame);
  },
};
