import type { Stop } from "@pase/emulator";
import { LOW_MEMORY_SIZE } from "../memory/layout.ts";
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

/** A refused access this close to the stack pointer was to the stack's guard. */
const STACK_REACH = 1n << 16n;
const NULL_REACH = 1n << 12n;

function describeAccess({ cpu, image }: GuestThread, { address, write, mapped }: Stop & { kind: "fault" }): string {
  const lacking = image.builtins.missingVariableAt(address);
  if (lacking) return `used ${lacking}, which this emulator does not have yet`;
  if (address === cpu.pc) return `jumped to ${hex(address)}, where there is no code`;
  const access = `${write ? "wrote to" : "read from"} ${hex(address)}`;
  if (address < NULL_REACH) return `${access}, through a null pointer`;
  const fromStack = address - cpu.gpr(Register.stack);
  if (mapped && fromStack > -STACK_REACH && fromStack < STACK_REACH) return `overflowed its stack: it ${access}`;
  return `${access}, ${mapped ? `which is ${write ? "not writable" : "not readable"}` : "where nothing is mapped"}`;
}

function describeIllegal(pc: bigint, { word, reason }: Stop & { kind: "illegal" }): string {
  if (pc === 0n) return "called a null function pointer";
  if (pc < LOW_MEMORY_SIZE)
    return `jumped into the kernel's own code at ${hex(pc)}, to a routine that it does not import`;
  return `could not run the instruction ${hex(word)}: ${reason}`;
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
      if (stop.unbacked)
        return fault(
          Signal.SIGBUS,
          SignalCode.BUS_ADRERR,
          stop.address,
          `used ${hex(stop.address)}, which is past the end of its mapped file`,
        );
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
    case "illegal":
      return fault(Signal.SIGILL, SignalCode.ILL_ILLOPC, pc, describeIllegal(pc, stop));
    default: {
      const description =
        "made a system call directly; only programs that call libc.a, and are not linked statically, can run";
      return fault(Signal.SIGSYS, SignalCode.SI_UNDEFINED, pc, description);
    }
  }
}
