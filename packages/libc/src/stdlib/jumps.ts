import type { Address } from "@pase/emulator";
import { type GuestThread, Register } from "@pase/kernel";
import {
  arrayOf,
  type Bits,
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
import * as shortcuts from "./shortcuts.generated.ts";

/**
 * Offsets in a `jmp_buf`, which begins with the signal mask. They are those of the `setjmp` that AIX 5 links into
 * programs, but for `mask`, which is in a word that it leaves alone.
 */
const LAYOUT = {
  32: { link: 8, stack: 12, toc: 16, gprs: 20, cr: 96, fprs: 104, backChain: 248, mask: 252, size: 256 },
  64: { link: 32, stack: 40, toc: 48, gprs: 56, fprs: 208, backChain: 352, cr: 360, mask: 368, size: 680 },
} as const;

/** Most masks are empty, and are not worth the time to store. */
const Mask = { none: 0, saved: 1, empty: 2 } as const;

const FIRST_KEPT_GPR = 13;
const FIRST_KEPT_FPR = 14;
const REGISTERS = 32;
/** The slot of its frame from which a caller reloads its TOC pointer after a call to a library. */
const TOC_SLOT = 5;

const words = arrayOf(long, { 32: LAYOUT[32].size / 4, 64: LAYOUT[64].size / 8 });
export const jmp_buf = cTypedef("jmp_buf", words);
export const sigjmp_buf = cTypedef("sigjmp_buf", words);
const buffer = pointerSpelled("long *");

/** The bits of `__setjmp`'s third argument: `setjmp` gives 2, `ukey_setjmp` 3 and `longjmp` 18. */
const Request = { KEYS: 1, MASK: 2, JUMP: 16 } as const;

/** For shortcuts.c. */
export const jumpConstants = (bits: Bits): Record<string, number> => ({ ...LAYOUT[bits], ...Request, TOC_SLOT });

function saveMask({ memory, bits, signalMask }: GuestThread, buffer: Address, withMask: boolean): number {
  const blocksAny = withMask && signalMask !== 0n;
  if (blocksAny) sigset_t.store(memory, buffer, signalMask);
  memory.setU32(buffer + LAYOUT[bits].mask, blocksAny ? Mask.saved : withMask ? Mask.empty : Mask.none);
  return 0;
}

/** Closes the callbacks and handlers that a jump leaves. */
function abandonFrames(thread: GuestThread, buffer: Address, mask: number): void {
  thread.unwindTo(thread.memory.pointer(buffer + LAYOUT[thread.bits].stack));
  if (mask !== Mask.none) thread.signalMask = mask === Mask.saved ? sigset_t.load(thread.memory, buffer) : 0n;
}

function jump(thread: GuestThread, buffer: Address, value: number, restoresMask: boolean): number {
  const { cpu, memory, bits } = thread;
  const { pointerSize } = memory;
  const layout = LAYOUT[bits];
  memory.check(buffer, layout.mask + 4, false);
  const stack = memory.pointer(buffer + layout.stack);
  const toc = memory.pointer(buffer + layout.toc);
  memory.setPointer(stack, memory.pointer(buffer + layout.backChain));
  memory.setPointer(stack + TOC_SLOT * pointerSize, toc);
  abandonFrames(thread, buffer, restoresMask ? memory.u32(buffer + layout.mask) : Mask.none);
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

const SAVING = { attributes: "__returns_twice__", shortcut: { code: shortcuts.saveRegisters, isPrelude: true } };

export const setjmp = cFunction({ buffer }, int, (thread, { buffer }) => saveMask(thread, buffer, true), {
  ...SAVING,
  note: "As on AIX, it saves the signal mask, and `_setjmp` does not.",
});
export const _setjmp = cFunction({ buffer }, int, (thread, { buffer }) => saveMask(thread, buffer, false), SAVING);
export const sigsetjmp = cFunction(
  { buffer, withMask: int },
  int,
  (thread, { buffer, withMask }) => saveMask(thread, buffer, withMask !== 0),
  SAVING,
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
export const sigcleanup = cFunction(
  { buffer },
  cVoid,
  (thread, { buffer }) => abandonFrames(thread, buffer, Mask.saved),
  {
    header: null,
  },
);

/** Newer releases link only a stub for each of these functions into a program, and all the stubs jump here. */
export const __setjmp = cFunction(
  { buffer, value: int, request: int },
  int,
  (thread, { buffer, value, request }) => {
    const isPlain = (request & ~(Request.KEYS | Request.JUMP)) === 0;
    if (request & Request.JUMP) return jump(thread, buffer, value, !isPlain);
    // An older library's `longjmp` reads the mask even when it is empty.
    sigset_t.store(thread.memory, buffer, thread.signalMask);
    return saveMask(thread, buffer, !isPlain && ((request & Request.MASK) !== 0 || value !== 0));
  },
  {
    header: null,
    shortcut: { code: shortcuts.saveUnlessJumping, isPrelude: true },
    note: "Only the requests of `setjmp` and `longjmp` have been seen in real programs. The rest are inferred from them.",
  },
);
