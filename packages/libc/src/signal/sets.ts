/** `sigset_t`, and the names of the signals. */
import {
  checkSignal,
  ErrnoError,
  type GuestThread,
  hasSignal,
  LAST_SIGNAL,
  Signal,
  type SignalSet,
  signalName,
  signalSet,
} from "@pase/kernel";
import {
  arrayOf,
  type Bits,
  type CFunction,
  type CType,
  cConstants,
  cFunction,
  constPointerTo,
  cStruct,
  exactUlongLong,
  int,
  pointerTo,
  setsErrno,
  shownAs,
  uint,
} from "../declare/index.ts";

export const signalNumbers = cConstants({
  ...Signal,
  SIGIOT: Signal.SIGABRT,
  SIGCLD: Signal.SIGCHLD,
  SIGPOLL: Signal.SIGIO,
  SIGMAX: { 32: 63, 64: LAST_SIGNAL },
  NSIG: { 32: 64, 64: LAST_SIGNAL + 1 },
});

export const signalNumber = shownAs(int, (signal) => (signal > 0 ? signalName(signal) : String(signal)));

const lastSignal = (bits: Bits): number => signalNumbers.values.SIGMAX[bits];
const allSignals = (bits: Bits): SignalSet => (1n << BigInt(lastSignal(bits))) - 1n;

/** Throws EINVAL for a number that a program of this width has no signal for. */
export function checkedSignal({ bits }: GuestThread, signal: number): number {
  checkSignal(signal);
  if (signal > lastSignal(bits)) throw new ErrnoError("EINVAL");
  return signal;
}

function showSet(set: SignalSet, bits: Bits): string {
  const signals = Array.from({ length: lastSignal(bits) }, (_, index) => index + 1);
  const mostly = signals.filter((signal) => hasSignal(set, signal)).length > signals.length / 2;
  return `${mostly ? "~" : ""}[${signals
    .filter((signal) => hasSignal(set, signal) !== mostly)
    .map(signalName)
    .join(" ")}]`;
}

const layout = cStruct("sigset_t", { losigs: uint, hisigs: uint }, { ss_set: arrayOf(exactUlongLong, 4) });

/** Its words are as wide as a pointer, and the first holds the lowest signals. */
export const sigset_t: CType<SignalSet> = {
  ...(layout as CType as CType<SignalSet>),
  load(memory, address) {
    let set = 0n;
    for (let offset = 0; offset < layout.size(memory.bits); offset += memory.pointerSize) {
      set |= memory.word(address + offset) << BigInt(8 * offset);
    }
    return set;
  },
  store(memory, address, set) {
    for (let offset = 0; offset < layout.size(memory.bits); offset += memory.pointerSize) {
      memory.setWord(address + offset, BigInt.asUintN(memory.bits, set >> BigInt(8 * offset)));
    }
  },
  show: (set, { bits }) => showSet(set, bits),
};

const set = pointerTo(sigset_t);

function filling(contents: (bits: Bits) => SignalSet): CFunction {
  return cFunction({ set }, int, ({ memory, bits }, { set }) => {
    sigset_t.store(memory, set, contents(bits));
    return 0;
  });
}

export const sigemptyset = filling(() => 0n);
export const sigfillset = filling(allSignals);

function changing(change: (set: SignalSet, member: SignalSet) => SignalSet): CFunction {
  return cFunction({ set, signal: signalNumber }, setsErrno(int), (thread, { set, signal }) => {
    const { memory } = thread;
    sigset_t.store(memory, set, change(sigset_t.load(memory, set), signalSet(checkedSignal(thread, signal))));
    return 0;
  });
}

export const sigaddset = changing((set, member) => set | member);
export const sigdelset = changing((set, member) => set & ~member);

export const sigismember = cFunction(
  { set: constPointerTo(sigset_t), signal: signalNumber },
  setsErrno(int),
  (thread, { set, signal }) => Number(hasSignal(sigset_t.load(thread.memory, set), checkedSignal(thread, signal))),
);
