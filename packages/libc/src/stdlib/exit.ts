import type { Address } from "@pase/emulator";
import { exitProcess, type GuestThread, isErrno, type Module, runFinalizers, type Task } from "@pase/kernel";
import {
  cConstants,
  cFunction,
  cStatic,
  cStruct,
  cVoid,
  functionPointer,
  int,
  noReturn,
  opaquePointer,
  type Static,
  setsErrno,
  voidPointer,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { flushAll } from "../stdio/opening.ts";

export const exitStatuses = cConstants({ EXIT_SUCCESS: 0, EXIT_FAILURE: 1 });

const plainRoutine = functionPointer({}, cVoid);
const routineWithArgument = functionPointer({ argument: opaquePointer }, cVoid);

const handler = cStruct("struct exit_handler", {
  next: voidPointer,
  routine: routineWithArgument,
  argument: opaquePointer,
  module: opaquePointer,
});

type Handler = ReturnType<typeof handler.load>;
type HandlerList = Static<Address>;

/** The newest is first. They are in guest memory, so that a handler may fork and its child run the rest. */
const exitHandlers: HandlerList = cStatic(voidPointer);
const quickExitHandlers: HandlerList = cStatic(voidPointer);

function register({ image, memory }: GuestThread, list: HandlerList, values: Partial<Handler>): number {
  const node = heapOf(image).allocate(handler.size(memory.bits));
  handler.store(memory, node, { ...values, next: list.get(image) });
  list.set(image, node);
  return 0;
}

/** Removes the newest handler that `matches`. */
function take(
  { image, memory }: GuestThread,
  list: HandlerList,
  matches: (found: Handler) => boolean,
): Handler | undefined {
  const seen = new Set<Address>();
  for (let link = list.address(image); memory.pointer(link) !== 0 && !seen.has(link); link = memory.pointer(link)) {
    const node = memory.pointer(link);
    const found = handler.load(memory, node);
    seen.add(link);
    if (!matches(found)) continue;
    memory.setPointer(link, found.next);
    heapOf(image).free(node);
    return found;
  }
  return undefined;
}

function* runHandlers(thread: GuestThread, list: HandlerList, matches = (_: Handler): boolean => true): Task<void> {
  for (let next = take(thread, list, matches); next; next = take(thread, list, matches)) {
    yield* routineWithArgument.call(thread, next.routine, { argument: next.argument }, { restartInChild: true });
  }
}

export const atexit = cFunction({ routine: plainRoutine }, setsErrno(int), (thread, args) =>
  register(thread, exitHandlers, args),
);

export const at_quick_exit = cFunction({ routine: plainRoutine }, setsErrno(int), (thread, args) =>
  register(thread, quickExitHandlers, args),
);

export const unatexit = cFunction({ routine: plainRoutine }, int, (thread, { routine }) =>
  take(thread, exitHandlers, (found) => found.routine === routine) ? 0 : -1,
);

export const __cxa_atexit = cFunction(
  { routine: routineWithArgument, argument: opaquePointer, module: opaquePointer },
  setsErrno(int),
  (thread, args) => register(thread, exitHandlers, args),
  { header: null },
);

export const __cxa_finalize = cFunction(
  { module: opaquePointer },
  cVoid,
  (thread, { module }) => runHandlers(thread, exitHandlers, (found) => module === 0n || found.module === module),
  { header: null },
);

/** For libraries that are about to be unloaded. */
export function runExitHandlersIn(thread: GuestThread, modules: readonly Module[]): Task<void> {
  return runHandlers(thread, exitHandlers, ({ routine }) => modules.some((module) => module.holdsData(routine, 1)));
}

export const exit = cFunction({ status: int }, noReturn, function* (thread, { status }) {
  yield* runHandlers(thread, exitHandlers);
  yield* runFinalizers(thread);
  yield* runHandlers(thread, exitHandlers);
  try {
    yield* flushAll(thread, { waits: false });
  } catch (error) {
    if (!isErrno(error)) throw error;
  }
  yield* exitProcess(thread, status);
});

export const quick_exit = cFunction({ status: int }, noReturn, function* (thread, { status }) {
  yield* runHandlers(thread, quickExitHandlers);
  yield* exitProcess(thread, status);
});
