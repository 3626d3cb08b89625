import { Signal } from "./numbers.ts";

/** Signal n is bit n - 1. */
export type SignalSet = bigint;

export function signalSet(...signals: number[]): SignalSet {
  return signals.reduce((set, signal) => set | (1n << BigInt(signal - 1)), 0n);
}

export function hasSignal(set: SignalSet, signal: number): boolean {
  return ((set >> BigInt(signal - 1)) & 1n) !== 0n;
}

/** No process can block, catch or ignore these. */
export const UNBLOCKABLE = signalSet(Signal.SIGKILL, Signal.SIGSTOP);
