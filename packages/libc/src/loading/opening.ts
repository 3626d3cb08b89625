/** Loading and unloading while a program runs: what `dlopen` and `load` have in common. */
import {
  type ByteString,
  type GuestThread,
  type Image,
  type Local,
  libraryPathOf,
  type Module,
  type OpenOptions,
  runFinalizers,
  runInitializers,
  type Task,
  WaitQueue,
  waitUntil,
} from "@pase/kernel";
import { environmentOf } from "../stdlib/environment-list.ts";
import { runExitHandlersIn } from "../stdlib/exit.ts";

/** The child of a `fork` has one thread, so it starts with the lock free. */
const LOCK: Local<Image, { owner?: GuestThread; released: WaitQueue }> = {
  create: () => ({ released: new WaitQueue() }),
};

/** Keeps other threads from seeing a library that is half initialized. An initializer may load another itself. */
function* exclusively<T>(thread: GuestThread, work: Task<T>): Task<T> {
  const lock = thread.image.local(LOCK);
  if (lock.owner === thread) return yield* work;
  const reason = "waiting for another thread to load or unload a library";
  yield* waitUntil(() => lock.owner === undefined, { reason, queues: [lock.released], onSignal: "resume" });
  lock.owner = thread;
  try {
    return yield* work;
  } finally {
    lock.owner = undefined;
    lock.released.wakeAll();
  }
}

/** The folders that LIBPATH names now, which need not be those that it named when the program started. */
export const currentLibraryPath = (image: Image): ByteString[] => libraryPathOf(environmentOf(image));

/** Loads and initializes a library. Undefined stands for a built-in one. */
export function openLibrary(thread: GuestThread, name: ByteString, options: OpenOptions): Task<Module | undefined> {
  function* open(): Task<Module | undefined> {
    const module = yield* thread.image.modules.open(name, options);
    if (module) yield* runInitializers(thread, module);
    return module;
  }
  return exclusively(thread, open());
}

/** Undoes one `openLibrary`, and finalizes and unloads whatever is then unused. */
export function closeLibrary(thread: GuestThread, module: Module): Task<void> {
  const { modules } = thread.image;
  function* close(): Task<void> {
    const unused = modules.close(module);
    yield* runExitHandlersIn(thread, unused);
    yield* runFinalizers(thread, unused);
    modules.unload(unused);
  }
  return exclusively(thread, close());
}
