import type { Address } from "@pase/emulator";
import { callGuest, type GuestThread, type Task } from "@pase/kernel";
import { overflowBytes, passArguments, placeArguments, resultRegister } from "./convention.ts";
import { declarator } from "./function.ts";
import { voidPointer } from "./pointers.ts";
import type { Bits, CType, Fields, StoredValues, ValueOf } from "./type.ts";

type CallOptions = Omit<NonNullable<Parameters<typeof callGuest>[3]>, "setUp">;

/** A pointer to a guest's function, which is the address of its descriptor. */
export interface Callback<P, R> extends CType<Address> {
  call(thread: GuestThread, target: Address, args: StoredValues<P>, options?: CallOptions): Task<ValueOf<R>>;
}

/** `result (*)(parameters)`. */
export function functionPointer<P extends Fields, R extends CType>(parameters: P, result: R): Callback<P, R> {
  const signature = { parameters, result };
  const placed: Partial<Record<Bits, ReturnType<typeof placeArguments>>> = {};
  return {
    ...voidPointer,
    role: "callback",
    uses: [result, ...Object.values(parameters)],
    declare: (name, bits) => declarator(`(*${name})`, signature, bits),
    *call(thread, target, args, options) {
      const { cpu, memory } = thread;
      const places = placed[memory.bits] ?? placeArguments(signature, memory.bits);
      placed[memory.bits] = places;
      yield* callGuest(thread, target, [], {
        stackBytes: overflowBytes(places, memory.bits),
        ...options,
        setUp: (_, stackPointer) => passArguments(thread, places, args, stackPointer),
      });
      return result.fromRegister(cpu, resultRegister(result), memory) as ValueOf<R>;
    },
  };
}
