import type { Address } from "@pase/emulator";
import { ErrnoError, type GuestThread, type Image, type Local, type Task } from "@pase/kernel";
import { cFunction } from "../declare/index.ts";
import { status } from "./attribute-object.ts";
import { plainRoutine } from "./once.ts";

type Phase = "prepare" | "parent" | "child";

const MOST_HANDLERS = 10_000;
const HANDLERS: Local<Image, Record<Phase, Address>[]> = { create: () => [], fork: (handlers) => [...handlers] };

export const pthread_atfork = cFunction(
  { prepare: plainRoutine, parent: plainRoutine, child: plainRoutine },
  status,
  ({ image }, routines) => {
    if (image.local(HANDLERS).length >= MOST_HANDLERS) throw new ErrnoError("ENOMEM");
    image.local(HANDLERS).push(routines);
    return 0;
  },
);

export function* runForkHandlers(thread: GuestThread, phase: Phase): Task<void> {
  const routines = thread.image.local(HANDLERS).map((handler) => handler[phase]);
  if (phase === "prepare") routines.reverse();
  for (const routine of routines) if (routine !== 0) yield* plainRoutine.call(thread, routine, {});
}
