import type { Address } from "@pase/emulator";
import { callGuest, type GuestThread, type Task } from "@pase/kernel";
import { placeArguments, resultRegister } from "./convention.ts";
import { declarator } from "./function.ts";
import { voidPointer } from "./pointers.ts";
import type { CType, Fields, StoredValues, ValueOf } from "./type.ts";

type CallOptions = Omit<NonNullable<Parameters<typeof callGuest>[3]>, "setUp">;

/** A pointer to a guest's function, which is the address of its descriptor. */
export interface Callback<P, R> extends CType<Address> {
  call(thread: GuestThread, target: Address, args: StoredValues<P>, options?: CallOptions): Task<ValueOf<R>>;
}

/** `result (*)(parameters)`. To be called, its arguments must fit in registers. */
export function functionPointer<P extends Fields, R extends CType>(parameters: P, result: R): Callback<P, R> {
  const signature = { parameters, result };
  return {
    ...voidPointer,
    role: "callback",
    uses: [result, ...Object.values(parameters)],
    declare: (name, bits) => declarator(`(*${name})`, signature, bits),
    *call(thread, target, args, options) {
      const { cpu, memory } = thread;
      const setUp = (): void => {
        for (const place of placeArguments(signature, memory.bits)) {
          if (!("register" in place)) throw new TypeError(`A callback's ${place.name} does not fit in a register`);
          place.type.toRegister(cpu, place.register, args[place.name], memory);
        }
      };
      yield* callGuest(thread, target, [], { ...options, setUp });
      return result.fromRegister(cpu, resultRegister(result), memory) as ValueOf<R>;
    },
  };
}
