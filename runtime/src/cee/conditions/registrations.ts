/** What CEEHDLR and CEERTX share: procedures that are registered with a call stack entry, perhaps more than once. */
import type { Pointer, ProcedurePointer } from "../../storage/pointers.ts";
import { CeeFailure, refuse } from "../failure.ts";

export const MOST_REGISTRATIONS = 10_000;

/** An entry's lists hold functions. Those that stand for a registered procedure say which. */
interface Registered {
  readonly procedure?: ProcedurePointer;
}

export function checkedProcedure(pointer: Pointer | null): ProcedurePointer {
  if (pointer?.kind !== "procedure") throw new CeeFailure("CEE0257");
  return pointer;
}

const standsFor = (wanted: ProcedurePointer) => (item: object) => {
  const { procedure } = item as Registered;
  return procedure?.procedure === wanted.procedure && procedure.group === wanted.group;
};

/** A second registration is made too, and then warned of. */
export function register<Item extends object>(list: Item[], procedure: ProcedurePointer, item: Item): void {
  refuse(list.length >= MOST_REGISTRATIONS, "CEE3103");
  const isRepeat = list.some(standsFor(procedure));
  list.push(Object.assign(item, { procedure }));
  refuse(isRepeat, "CEE0256");
}

/** Removes the latest registration, and warns if others are left. */
export function unregister(list: object[], procedure: ProcedurePointer): void {
  const index = list.findLastIndex(standsFor(procedure));
  refuse(index < 0, "CEE0252");
  list.splice(index, 1);
  refuse(list.some(standsFor(procedure)), "CEE0253");
}
