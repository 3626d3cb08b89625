import type { Stop } from "@pase/emulator";
import { Signal } from "../signals/numbers.ts";
import { SignalCode, type SignalInfo } from "../signals/pending.ts";
import { Register } from "./convention.ts";
import type { GuestThread } from "./guest-thread.ts";

export interface Fault {
  readonly info: SignalInfo;
  /** What the program did, to follow its name: "wrote to 0x10, where nothing is mapped". */
  readonly description: string;
}

export const hex = (value: bigint | number): string => `0x${value.toString(16)}`;

/** An access this close to the stack pointer was to the stack. */
const STACK_REACH = 1n << 16n;
const NULL_REACH = 1n << 12n;

function describeAccess({ cpu, image }: GuestThread, { address, write, mapped }: Stop & { kind: "fault" }): string {
  const lacking = image.builtins.missingVariableAt(address);
  if (lacking) return `used ${lacking}, which this emulator does not have yet`;
  if (address === cpu.pc) return `jumped to ${hex(address)}, where there is no code`;
  const access = `${write ? "wrote to" : "read from"} ${hex(address)}`;
  if (address < NULL_REACH) return `${access}, through a null pointer`;
  const fromStack = address - cpu.gpr(Register.stack);
  if (fromStack > -STACK_REACH && fromStack < STACK_REACH) return `overflowed its stack: it ${access}`;
  return `${access}, ${mapped ? `which is ${write ? "not writable" : "not readable"}` : "where nothing is mapped"}`;
}

/** The signal that AIX raises for what stopped the processor. */
export function faultOf(thread: GuestThread, stop: Stop): Fault {
  const { pc } = thread.cpu;
  const fault = (signal: number, code: number, address: bigint, description: string): Fault => ({
    info: { signal, code, address },
    description,
  });
  switch (stop.kind) {
    case "fault": {
      const code = stop.mapped ? SignalCode.SEGV_ACCERR : SignalCode.SEGV_MAPERR;
      return fault(Signal.SIGSEGV, code, stop.address, describeAccess(thread, stop));
    }
    case "alignment":
      return fault(
        Signal.SIGBUS,
        SignalCode.BUS_ADRALN,
        stop.address,
        `made a misaligned access to ${hex(stop.address)}`,
      );
    case "trap":
      return fault(Signal.SIGTRAP, SignalCode.TRAP_BRKPT, pc, "reached a trap instruction");
    case "illegal": {
      const description = `could not run the instruction ${hex(stop.word)}: ${stop.reason}`;
      return fault(
        Signal.SIGILL,
        SignalCode.ILL_ILLOPC,
        pc,
        pc === 0n ? "called a null function pointer" : description,
      );
    }
    default: {
      const description =
        "made a system call directly; only programs that call libc.a, and are not linked statically, can run";
      return fault(Signal.SIGSYS, SignalCode.SI_UNDEFINED, pc, description);
    }
  }
}
