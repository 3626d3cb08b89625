import type { Address } from "@pase/emulator";
import type { Image } from "@pase/kernel";
import type { Bits } from "./type.ts";

/** Compiled C, in hexadecimal. */
export type GuestCode = Readonly<Record<Bits, string>>;

/**
 * PowerPC code that serves a function's usual case, and otherwise falls back on its body. Crossing into TypeScript costs
 * more than all the work of `malloc` or `fgetc`. Threads change only at backward branches and returns, so code with no
 * loop needs no lock.
 */
export interface Shortcut {
  readonly code: GuestCode;
  /** It does a part of every call that the body leaves out, so it runs even under an interceptor. */
  readonly isPrelude?: boolean;
  /** What the code's `state()` gives. */
  state?(image: Image): Address;
}

const DIGITS_IN_WORD = 8;

export function wordsOf(code: GuestCode, bits: Bits): number[] {
  const words: number[] = [];
  for (let at = 0; at < code[bits].length; at += DIGITS_IN_WORD) {
    words.push(Number.parseInt(code[bits].slice(at, at + DIGITS_IN_WORD), 16));
  }
  return words;
}
