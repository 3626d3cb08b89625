/** C11's <threads.h>, in terms of POSIX threads. */
import { Errno, type GuestThread, isErrno, sleep, type Task } from "@pase/kernel";
import {
  type Body,
  type CFunction,
  cConstants,
  cFunction,
  constPointerTo,
  cSource,
  cTypedef,
  cVoid,
  type Fields,
  functionPointer,
  int,
  noReturn,
  opaquePointer,
  pointerTo,
  settled,
  type Values,
} from "../declare/index.ts";
import { timespec, toTimespec } from "../types/time.ts";
import {
  pthread_cond_broadcast,
  pthread_cond_destroy,
  pthread_cond_init,
  pthread_cond_signal,
  pthread_cond_t,
  pthread_cond_timedwait,
  pthread_cond_wait,
} from "./conditions.ts";
import { endThread, pthread_t } from "./ending.ts";
import {
  DESTRUCTOR_ROUNDS,
  pointerRoutine,
  pthread_getspecific,
  pthread_key_create,
  pthread_key_delete,
  pthread_key_t,
  pthread_setspecific,
} from "./keys.ts";
import {
  initializeMutex,
  mutexTypes,
  pthread_mutex_destroy,
  pthread_mutex_lock,
  pthread_mutex_t,
  pthread_mutex_timedlock,
  pthread_mutex_trylock,
  pthread_mutex_unlock,
} from "./mutexes.ts";
import { onceInitializer, pthread_once, pthread_once_t } from "./once.ts";
import { joinThread, pthread_create, pthread_detach, pthread_equal, pthread_self, pthread_yield } from "./threads.ts";

export const threadResults = cConstants({
  thrd_success: 0,
  thrd_busy: 1,
  thrd_error: 2,
  thrd_nomem: 3,
  thrd_timedout: 4,
});
export const mutexKinds = cConstants({ mtx_plain: 0, mtx_recursive: 1, mtx_timed: 2 });
export const threadConstants = cConstants({
  ONCE_FLAG_INIT: onceInitializer.values.PTHREAD_ONCE_INIT,
  TSS_DTOR_ITERATIONS: DESTRUCTOR_ROUNDS,
});
export const threadLocal = cSource(
  "#if !defined __cplusplus && __STDC_VERSION__ < 202311L\n#define thread_local _Thread_local\n#endif",
);

export const thrd_t = cTypedef("thrd_t", pthread_t);
export const mtx_t = cTypedef("mtx_t", pthread_mutex_t);
export const cnd_t = cTypedef("cnd_t", pthread_cond_t);
export const tss_t = cTypedef("tss_t", pthread_key_t);
export const once_flag = cTypedef("once_flag", pthread_once_t);
export const tss_dtor_t = cTypedef("tss_dtor_t", pointerRoutine);
export const thrd_start_t = cTypedef("thrd_start_t", functionPointer({ argument: opaquePointer }, int));

function resultOf(errno: number): number {
  const { thrd_success, thrd_busy, thrd_error, thrd_nomem, thrd_timedout } = threadResults.values;
  if (errno === 0) return thrd_success;
  if (errno === Errno.EBUSY) return thrd_busy;
  if (errno === Errno.ETIMEDOUT) return thrd_timedout;
  return errno === Errno.ENOMEM ? thrd_nomem : thrd_error;
}

/** A function whose body gives or throws an error's number, as those of POSIX threads do. */
function withResult<P extends Fields>({
  parameters,
  body,
}: {
  parameters: P;
  body: Body<Values<P>, number>;
}): CFunction {
  return cFunction(parameters, int, function* (thread, args): Task<number> {
    try {
      return resultOf(yield* settled(body(thread, args)));
    } catch (error) {
      if (!isErrno(error)) throw error;
      return resultOf(error.errno);
    }
  });
}

function withoutResult<P extends Fields>(original: CFunction<P, number>): CFunction {
  return { ...withResult(original), result: cVoid };
}

export const thrd_create = withResult({
  parameters: { id: pointerTo(thrd_t), start: thrd_start_t, argument: opaquePointer },
  body: (thread, args) => pthread_create.body(thread, { ...args, attributes: 0 }),
});

export const thrd_join = withResult({
  parameters: { id: thrd_t, result: pointerTo(int) },
  *body(thread, { id, result }) {
    const value = yield* joinThread(thread, id);
    if (result !== 0) int.store(thread.memory, result, Number(BigInt.asIntN(32, value)));
    return 0;
  },
});

export const thrd_exit = cFunction({ result: int }, noReturn, (thread, { result }) =>
  endThread(thread, BigInt(result)),
);
export const thrd_detach = withResult(pthread_detach);
export const thrd_current = pthread_self;
export const thrd_equal = pthread_equal;
export const thrd_yield = pthread_yield;

function* sleepFor(thread: GuestThread, duration: number, remaining: number): Task<number> {
  const { kernel, memory } = thread;
  const end = kernel.clock.monotonic() + duration;
  try {
    yield* sleep(thread, duration);
    return 0;
  } catch (error) {
    if (!isErrno(error)) throw error;
    if (remaining !== 0) timespec.store(memory, remaining, toTimespec(Math.max(end - kernel.clock.monotonic(), 0)));
    return -1;
  }
}

export const thrd_sleep = cFunction(
  { duration: constPointerTo(timespec), remaining: pointerTo(timespec) },
  int,
  (thread, { duration, remaining }) => {
    const { tv_sec, tv_nsec } = timespec.load(thread.memory, duration);
    return tv_sec < 0 || tv_nsec < 0 || tv_nsec >= 1e9
      ? -2
      : sleepFor(thread, tv_sec * 1000 + tv_nsec / 1e6, remaining);
  },
);

export const mtx_init = withResult({
  parameters: { mutex: pointerTo(mtx_t), kind: int },
  body(thread, { mutex, kind }) {
    const { PTHREAD_MUTEX_RECURSIVE, PTHREAD_MUTEX_NORMAL } = mutexTypes.values;
    initializeMutex(
      thread,
      mutex,
      kind & mutexKinds.values.mtx_recursive ? PTHREAD_MUTEX_RECURSIVE : PTHREAD_MUTEX_NORMAL,
    );
    return 0;
  },
});
export const mtx_lock = withResult(pthread_mutex_lock);
export const mtx_trylock = withResult(pthread_mutex_trylock);
export const mtx_timedlock = withResult(pthread_mutex_timedlock);
export const mtx_unlock = withResult(pthread_mutex_unlock);
export const mtx_destroy = withoutResult(pthread_mutex_destroy);

export const cnd_init = withResult({
  parameters: { condition: pointerTo(cnd_t) },
  body: (thread, { condition }) => pthread_cond_init.body(thread, { condition, settings: 0 }),
});
export const cnd_signal = withResult(pthread_cond_signal);
export const cnd_broadcast = withResult(pthread_cond_broadcast);
export const cnd_wait = withResult(pthread_cond_wait);
export const cnd_timedwait = withResult(pthread_cond_timedwait);
export const cnd_destroy = withoutResult(pthread_cond_destroy);

export const tss_create = withResult(pthread_key_create);
export const tss_delete = withoutResult(pthread_key_delete);
export const tss_get = pthread_getspecific;
export const tss_set = withResult(pthread_setspecific);

export const call_once = withoutResult(pthread_once);
