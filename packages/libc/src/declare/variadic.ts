import type { Address, Memory } from "@pase/emulator";
import { voidPointer } from "./pointers.ts";
import { type Bits, type CType, decoded, spelled } from "./type.ts";

/** How many pointer-sized argument slots a value takes. */
export function slotsOf(type: CType, bits: Bits): number {
  const parts = type.floatRegisters ?? 1;
  return parts * Math.ceil(type.size(bits) / parts / (bits / 8));
}

/** Where a value lies in its first slot: aggregates at the left, and small integers at the right. */
export function offsetInSlot(type: CType, bits: Bits): number {
  return type.passing === "general" ? Math.max(0, bits / 8 - type.size(bits)) : 0;
}

/** The variable arguments of a call. On AIX, `va_list` is a pointer that walks the argument slots. */
export class VaList {
  readonly memory: Memory;
  address: Address;

  constructor(memory: Memory, address: Address) {
    this.memory = memory;
    this.address = address;
  }

  /** C's `va_copy`. */
  copy(): VaList {
    return new VaList(this.memory, this.address);
  }

  /** C's `va_arg`. */
  next<In, Out>(type: CType<In, Out>): In {
    const { memory, address } = this;
    this.address += slotsOf(type, memory.bits) * memory.pointerSize;
    return type.load(memory, address + offsetInSlot(type, memory.bits));
  }
}

export const va_list: CType<VaList, Address> = {
  ...decoded(
    voidPointer,
    (address, memory) => new VaList(memory, address),
    () => "...",
  ),
  declare: spelled("__builtin_va_list"),
};

/** The `...` of a prototype. */
export const varargs: CType<VaList, Address> = {
  ...va_list,
  passing: "variadic",
  role: "none",
  variadic: true,
  load: (memory, address) => new VaList(memory, address),
};
