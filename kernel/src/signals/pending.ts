import { hasSignal, type SignalSet } from "./signal-set.ts";

/** The values of `si_code`. */
export const SignalCode = {
  SI_USER: 0,
  BUS_ADRALN: 1,
  BUS_ADRERR: 2,
  BUS_OBJERR: 3,
  SI_UNDEFINED: 8,
  CLD_EXITED: 10,
  CLD_KILLED: 11,
  CLD_DUMPED: 12,
  CLD_TRAPPED: 13,
  CLD_STOPPED: 14,
  CLD_CONTINUED: 15,
  FPE_INTDIV: 20,
  FPE_INTOVF: 21,
  FPE_FLTDIV: 22,
  FPE_FLTOVF: 23,
  FPE_FLTUND: 24,
  FPE_FLTRES: 25,
  FPE_FLTINV: 26,
  FPE_FLTSUB: 27,
  ILL_ILLOPC: 30,
  ILL_ILLOPN: 31,
  ILL_ILLADR: 32,
  ILL_ILLTRP: 33,
  ILL_PRVOPC: 34,
  ILL_PRVREG: 35,
  ILL_COPROC: 36,
  ILL_BADSTK: 37,
  SEGV_MAPERR: 50,
  SEGV_ACCERR: 51,
  TRAP_BRKPT: 60,
  TRAP_TRACE: 61,
  SI_QUEUE: 71,
  SI_TIMER: 72,
} as const;

/** Why a signal was sent: the contents of a `siginfo_t`. */
export interface SignalDetails {
  readonly code?: number;
  readonly pid?: number;
  readonly uid?: number;
  readonly status?: number;
  readonly address?: bigint;
  readonly value?: bigint;
  /** The key of the IBM i exception message that the signal stands for. */
  readonly messageKey?: number;
}

export interface SignalInfo extends SignalDetails {
  readonly signal: number;
}

/** Signals that have been sent to a thread or a process and not yet acted on. */
export class PendingSignals {
  #signals: SignalInfo[] = [];

  get all(): readonly SignalInfo[] {
    return this.#signals;
  }

  /** A signal that is pending already is lost, unless `sigqueue` sent it. */
  add(info: SignalInfo): void {
    if (info.code !== SignalCode.SI_QUEUE && this.#signals.some(({ signal }) => signal === info.signal)) return;
    this.#signals.push(info);
    this.#signals.sort((first, second) => first.signal - second.signal);
  }

  has(set: SignalSet): boolean {
    return this.#signals.some(({ signal }) => hasSignal(set, signal));
  }

  /** Removes the lowest signal that is in `set`. */
  take(set: SignalSet): SignalInfo | undefined {
    const index = this.#signals.findIndex(({ signal }) => hasSignal(set, signal));
    return index < 0 ? undefined : this.#signals.splice(index, 1)[0];
  }

  discard(set: SignalSet): void {
    this.#signals = this.#signals.filter(({ signal }) => !hasSignal(set, signal));
  }
}
