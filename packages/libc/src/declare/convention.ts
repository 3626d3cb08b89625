import { type Address, MemoryFault } from "@pase/emulator";
import { ErrnoError, type GuestThread } from "@pase/kernel";
import type { Arguments, Signature } from "./function.ts";
import type { Bits, CType } from "./type.ts";
import { offsetInSlot, slotsOf } from "./variadic.ts";

export const FIRST_GPR = 3;
export const FIRST_FPR = 1;
const SCRATCH_GPR = 0;
const GPR_SLOTS = 8;
const LAST_FPR = 13;
/** The back chain, CR, LR, two reserved words and the TOC pointer come before the argument area. */
const LINK_SLOTS = 6;

/** Where an argument is: in a register of its own kind, or at an offset in the caller's argument area. */
export type Place = { name: string; type: CType; slot: number } & ({ register: number } | { offset: number });

/** The AIX calling convention. Every argument uses up slots, even one that travels in a floating-point register. */
export function placeArguments({ parameters, result }: Signature, bits: Bits): Place[] {
  let nextSlot = result.passing === "aggregate" ? 1 : 0;
  let nextFpr = FIRST_FPR;
  return Object.entries(parameters).map(([name, type]) => {
    const slot = nextSlot;
    const fpr = nextFpr;
    nextSlot += slotsOf(type, bits);
    if (type.passing === "float") nextFpr += type.floatRegisters ?? 1;
    if (type.passing === "float" && nextFpr - 1 <= LAST_FPR) return { name, type, slot, register: fpr };
    if (type.passing === "general" && nextSlot <= GPR_SLOTS) return { name, type, slot, register: FIRST_GPR + slot };
    return { name, type, slot, offset: slot * (bits / 8) + offsetInSlot(type, bits) };
  });
}

/** Stores the argument registers from `firstSlot` on in the area that every caller sets aside for them. */
export function spillArguments({ cpu, memory }: GuestThread, firstSlot: number): Address {
  const area = cpu.gprAddress(1) + LINK_SLOTS * memory.pointerSize;
  for (let slot = firstSlot; slot < GPR_SLOTS; slot++) {
    if (memory.bits === 64)
      memory.setWords(area + 8 * slot, cpu.gprHigh(FIRST_GPR + slot), cpu.gprInt(FIRST_GPR + slot));
    else memory.setU32(area + 4 * slot, cpu.gprInt(FIRST_GPR + slot));
  }
  return area;
}

/** A call's arguments, for one who looks on as it begins. Of one that cannot be read there is only its raw value. */
export function readArguments(
  thread: GuestThread,
  signature: Signature,
): { args: Arguments; unreadable: Map<string, Address | undefined> } {
  const { cpu, memory, bits } = thread;
  const args: Arguments = {};
  const unreadable = new Map<string, Address | undefined>();
  for (const place of placeArguments(signature, bits)) {
    try {
      args[place.name] =
        "register" in place
          ? place.type.fromRegister(cpu, place.register, memory)
          : place.type.load(memory, spillArguments(thread, place.slot) + place.offset);
    } catch (error) {
      if (!(error instanceof MemoryFault || error instanceof ErrnoError)) throw error;
      unreadable.set(place.name, "register" in place ? cpu.gprAddress(place.register) : undefined);
    }
  }
  return { args, unreadable };
}

/** The caller's part: puts arguments in their places, for a callee that will get `stackPointer`. */
export function passArguments(
  { cpu, memory }: GuestThread,
  places: readonly Place[],
  args: Readonly<Record<string, unknown>>,
  stackPointer: Address,
): void {
  const { bits, pointerSize } = memory;
  for (const place of places) {
    const { name, type, slot } = place;
    const at = stackPointer + (LINK_SLOTS + slot) * pointerSize;
    if ("register" in place) {
      type.toRegister(cpu, place.register, args[name], memory);
    } else if (type.passing === "general" && slotsOf(type, bits) === 1) {
      // A small integer is extended to fill its slot, as it would a register.
      type.toRegister(cpu, SCRATCH_GPR, args[name], memory);
      memory.setWord(at, BigInt.asUintN(bits, cpu.gpr(SCRATCH_GPR)));
    } else {
      type.store(memory, at, args[name]);
      for (let n = slot; n < Math.min(slot + slotsOf(type, bits), GPR_SLOTS); n++) {
        cpu.setGpr(FIRST_GPR + n, memory.word(at + (n - slot) * pointerSize));
      }
    }
  }
}

/** The room that arguments need beyond the slots that every frame has. */
export function overflowBytes(places: readonly Place[], bits: Bits): number {
  const last = places.at(-1);
  return last ? Math.max(0, last.slot + slotsOf(last.type, bits) - GPR_SLOTS) * (bits / 8) : 0;
}

export function resultRegister(result: CType): number {
  return result.passing === "float" ? FIRST_FPR : FIRST_GPR;
}
