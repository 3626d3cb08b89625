/** What a program's start-up code imports on its way to `main`. */
import type { Address } from "@pase/emulator";
import {
  callGuest,
  ExitStatus,
  FatalError,
  type GuestThread,
  LOADER_BLOCK,
  runInitializers,
  type Task,
} from "@pase/kernel";
import {
  byteArray,
  cFunction,
  cStatic,
  cStruct,
  cVariable,
  cVoid,
  int,
  pointerTo,
  rawRoutine,
  uint,
  voidPointer,
} from "../declare/index.ts";
import * as shortcuts from "../threads/shortcuts.generated.ts";

/** The start-up code that leaves `__C_runtime_pstartup` to the library. The older one calls it itself. */
const NEW_START_UP = 0x0601_0000;
/** Start-up code keeps argc, argv and envp in this register and the next two. */
const SAVED_ARGUMENTS = 14;
const CRT0_DATA_REGISTER = 31;
const LOADER_BLOCK_REGISTER = 18;

const crt0Data = cStruct(
  "struct crt0_data",
  { argc: voidPointer, threadsInit: voidPointer, unused: voidPointer, hook: voidPointer },
  { argc: voidPointer, threadsInit: voidPointer, hook: voidPointer },
);

export const __crt0v = cVariable("__crt0v", uint);
export const __n_pthreads = cVariable("__n_pthreads", int);
export const __malloc_user_defined_name = cVariable("__malloc_user_defined_name", voidPointer, {
  partial: "An allocator that a program names here is not used.",
});
export const __pthread = cVariable("__pthread", byteArray(256));
export const __pthread_trace = cVariable("__pthread_trace", byteArray(256));

/** Pieces of the C library that are linked into old programs read these. Zeroes tell them to take no locks. */
export const __multi_threaded = cVariable("__multi_threaded", int);
export const _libc_data_funcs = cVariable("_libc_data_funcs", byteArray(256));

const hookHasRun = cStatic(int);

/** The descriptor in `__C_runtime_pstartup`, or 0. */
function startUpHook({ cpu, memory, image, bits }: GuestThread): Address {
  if (__crt0v.get(image) !== NEW_START_UP) return 0;
  const state = (): Address => memory.pointer(cpu.gprAddress(LOADER_BLOCK_REGISTER) + LOADER_BLOCK.startupPointer);
  const data = bits === 32 ? cpu.gprAddress(CRT0_DATA_REGISTER) : memory.pointer(state() + LOADER_BLOCK.startupData);
  const variable = data && crt0Data.field("hook").get(memory, data);
  return variable && memory.pointer(variable);
}

function* initializeProgram(thread: GuestThread): Task<void> {
  const { image, cpu } = thread;
  yield* runInitializers(thread, image.modules.program);
  const hook = hookHasRun.get(image) ? 0 : startUpHook(thread);
  hookHasRun.set(image, 1);
  if (hook !== 0) yield* callGuest(thread, hook, [], { restartInChild: true });
  // The 32-bit start-up code hands these on to `main` as it finds them.
  for (const n of [0, 1, 2]) cpu.setGpr(3 + n, cpu.gpr(SAVED_ARGUMENTS + n));
}

export const __mod_init = rawRoutine(() => ({ kind: "function", call: initializeProgram }));

const NOTHING_TO_DO = { note: "The emulator needs no such preparation, so it returns at once." };

export const __pth_init = cFunction({}, cVoid, () => {}, NOTHING_TO_DO);
export const pthread_init = __pth_init;
export const __nsl_init = __pth_init;
export const __rtld = cFunction({}, int, () => 0, { note: "The loader does run-time linking itself." });

export const __run_initial_ctors = cFunction(
  { table: voidPointer },
  cVoid,
  ({ memory }, { table }) => {
    if (memory.pointer(table) === 0) return;
    const message = "has constructors in a _cdtors table, which this emulator cannot read yet";
    throw new FatalError(message, { status: ExitStatus.notFound });
  },
  { partial: "A _cdtors table must be empty. Constructors listed in __rtinit are run." },
);

export const __run_final_dtors = cFunction({}, cVoid, () => {}, {
  partial: "A _cdtors table must be empty. Destructors listed in __rtinit are run.",
});

export const _Errno = cFunction({}, pointerTo(int), (thread) => thread.errnoAddress, {
  shortcut: { code: shortcuts._Errno, state: (image) => image.runningThread },
});
