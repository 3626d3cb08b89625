import type { Address } from "@pase/emulator";
import { type GuestThread, Register } from "@pase/kernel";
import {
  arrayOf,
  type CFunction,
  cFunction,
  cTypedef,
  cVoid,
  int,
  long,
  noReturn,
  pointerSpelled,
} from "../declare/index.ts";
import { sigset_t } from "../signal/sets.ts";

/**
 * Offsets in a `jmp_buf`, which begins with the signal mask. They are those of the `setjmp` that AIX 5 links into
 * programs, but for `hasMask`, which is in a word that it leaves alone.
 */
const LAYOUT = {
  32: { link: 8, stack: 12, toc: 16, gprs: 20, cr: 96, fprs: 104, backChain: 248, hasMask: 252, size: 256 },
  64: { link: 32, stack: 40, toc: 48, gprs: 56, fprs: 208, backChain: 352, cr: 360, hasMask: 368, size: 680 },
} as const;

const FIRST_KEPT_GPR = 13;
const FIRST_KEPT_FPR = 14;
const REGISTERS = 32;
/** The slot of its frame from which a caller reloads its TOC pointer after a call to a library. */
const TOC_SLOT = 5;

const words = arrayOf(long, { 32: LAYOUT[32].size / 4, 64: LAYOUT[64].size / 8 });
export const jmp_buf = cTypedef("jmp_buf", words);
export const sigjmp_buf = cTypedef("sigjmp_buf", words);
const buffer = pointerSpelled("long *");

function save(thread: GuestThread, buffer: Address, withMask: boolean): number {
  const { cpu, memory, bits } = thread;
  const { pointerSize } = memory;
  const layout = LAYOUT[bits];
  const stack = cpu.gprAddress(Register.stack);
  if (withMask) sigset_t.store(memory, buffer, thread.signalMask);
  memory.setU32(buffer + layout.hasMask, Number(withMask));
  memory.setWord(buffer + layout.link, cpu.lr);
  memory.setPointer(buffer + layout.stack, stack);
  // A later `alloca` moves the frame's first words, and hands their old place to the program.
  memory.setPointer(buffer + layout.toc, memory.pointer(stack + TOC_SLOT * pointerSize));
  memory.setPointer(buffer + layout.backChain, memory.pointer(stack));
  memory.setU32(buffer + layout.cr, cpu.cr);
  for (let n = FIRST_KEPT_GPR, end = buffer + layout.gprs + pointerSize; n < REGISTERS; n++, end += pointerSize) {
    memory.setU32(end - 4, cpu.gprInt(n));
    if (bits === 64) memory.setU32(end - 8, cpu.gprHigh(n));
  }
  for (let n = FIRST_KEPT_FPR, at = buffer + layout.fprs; n < REGISTERS; n++, at += 8) memory.setF64(at, cpu.fpr(n));
  return 0;
}

/** Closes the callbacks and handlers that a jump leaves. */
function abandonFrames(thread: GuestThread, buffer: Address, withMask: boolean): void {
  thread.unwindTo(thread.memory.pointer(buffer + LAYOUT[thread.bits].stack));
  if (withMask) thread.signalMask = sigset_t.load(thread.memory, buffer);
}

function jump(thread: GuestThread, buffer: Address, value: number, restoresMask: boolean): number {
  const { cpu, memory, bits } = thread;
  const { pointerSize } = memory;
  const layout = LAYOUT[bits];
  memory.check(buffer, layout.hasMask + 4, false);
  const stack = memory.pointer(buffer + layout.stack);
  const toc = memory.pointer(buffer + layout.toc);
  memory.setPointer(stack, memory.pointer(buffer + layout.backChain));
  memory.setPointer(stack + TOC_SLOT * pointerSize, toc);
  abandonFrames(thread, buffer, restoresMask && memory.u32(buffer + layout.hasMask) !== 0);
  cpu.setGprAddress(Register.stack, stack);
  cpu.setGprAddress(Register.toc, toc);
  cpu.cr = memory.u32(buffer + layout.cr);
  for (let n = FIRST_KEPT_GPR, end = buffer + layout.gprs + pointerSize; n < REGISTERS; n++, end += pointerSize) {
    cpu.setGprWords(n, bits === 64 ? memory.i32(end - 8) : 0, memory.i32(end - 4));
  }
  for (let n = FIRST_KEPT_FPR, at = buffer + layout.fprs; n < REGISTERS; n++, at += 8) cpu.setFpr(n, memory.f64(at));
  thread.jumpOnReturn(memory.word(buffer + layout.link));
  return value || 1;
}

const RETURNS_TWICE = { attributes: "__returns_twice__" };

export const setjmp = cFunction({ buffer }, int, (thread, { buffer }) => save(thread, buffer, true), {
  ...RETURNS_TWICE,
  note: "As on AIX, it saves the signal mask, and `_setjmp` does not.",
});
export const _setjmp = cFunction({ buffer }, int, (thread, { buffer }) => save(thread, buffer, false), RETURNS_TWICE);
export const sigsetjmp = cFunction(
  { buffer, withMask: int },
  int,
  (thread, { buffer, withMask }) => save(thread, buffer, withMask !== 0),
  RETURNS_TWICE,
);

/** The result is what `setjmp` gives its caller the second time. */
function jumping(restoresMask: boolean): CFunction {
  return cFunction({ buffer, value: int }, { ...int, declare: noReturn.declare }, (thread, { buffer, value }) =>
    jump(thread, buffer, value, restoresMask),
  );
}

export const longjmp = jumping(true);
export const _longjmp = jumping(false);
export const siglongjmp = longjmp;

/** The `longjmp` that AIX 5 links into programs calls this, and then restores the registers itself. */
export const sigcleanup = cFunction({ buffer }, cVoid, (thread, { buffer }) => abandonFrames(thread, buffer, true), {
  header: null,
});
