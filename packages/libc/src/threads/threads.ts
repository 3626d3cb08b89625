import {
  checkSignal,
  createThread,
  ErrnoError,
  type GuestThread,
  type Task,
  waitUntil,
  yieldProcessor,
} from "@pase/kernel";
import {
  cFunction,
  constPointerTo,
  cStatic,
  cVoid,
  functionPointer,
  int,
  oneOf,
  opaquePointer,
  pointerTo,
} from "../declare/index.ts";
import { signalNumber } from "../signal/sets.ts";
import { check, invalidUnless, status } from "./attribute-object.ts";
import { inheritance, pthread_attr_t, threadAttributes } from "./attributes.ts";
import { testCancel } from "./cancellation-points.ts";
import { pthread_t } from "./ending.ts";
import { findPthread, pthreadOf } from "./pthread.ts";
import { IGNORED_PRIORITY, isPriority, policies, sched_param } from "./scheduling.ts";
import * as shortcuts from "./shortcuts.generated.ts";

const startRoutine = functionPointer({ argument: opaquePointer }, opaquePointer);

export const pthread_create = cFunction(
  {
    id: pointerTo(pthread_t),
    attributes: constPointerTo(pthread_attr_t),
    start: startRoutine,
    argument: opaquePointer,
  },
  status,
  (creator, { id, attributes, start, argument }) => {
    const get = threadAttributes.get.bind(threadAttributes, creator, attributes);
    const [top, size] = [get("stackTop"), get("stackSize")];
    invalidUnless(id !== 0 && start !== 0 && size > 0 && (top === 0 || top > size));
    creator.memory.check(id, pthread_t.size(creator.bits), true);
    const finish = creator.image.symbolAddress("pthread_exit");
    const stack = top === 0 ? size : { address: top - size, size };
    const { thread, owned } = createThread(creator, { start, finish, argument, stack });
    const inherits = get("inheritance") === inheritance.values.PTHREAD_INHERIT_SCHED;
    const { policy, priority } = inherits ? pthreadOf(creator) : { policy: get("policy"), priority: get("priority") };
    Object.assign(pthreadOf(thread), { owned, policy, priority, detached: get("detachState") !== 0 });
    pthread_t.store(creator.memory, id, thread.id);
    return 0;
  },
);

/** Waits for a thread to end, and gives its result. */
export function* joinThread(thread: GuestThread, id: number): Task<bigint> {
  yield* testCancel(thread);
  const target = findPthread(thread, id);
  if (id === thread.id) throw new ErrnoError("EDEADLK");
  invalidUnless(!target.detached && !target.beingJoined);
  target.beingJoined = true;
  try {
    const reason = `waiting for thread ${id} to end`;
    yield* waitUntil(() => target.hasEnded, { reason, queues: [target.ended], onSignal: "resume", cancellable: true });
  } finally {
    target.beingJoined = false;
  }
  target.forget();
  return target.result;
}

export const pthread_join = cFunction(
  { id: pthread_t, result: pointerTo(opaquePointer) },
  status,
  function* (thread, { id, result }) {
    const value = yield* joinThread(thread, id);
    if (result !== 0) opaquePointer.store(thread.memory, result, value);
    return 0;
  },
);

export const pthread_detach = cFunction({ id: pthread_t }, status, (thread, { id }) => {
  const target = findPthread(thread, id);
  invalidUnless(!target.detached);
  target.detached = true;
  if (target.hasEnded) target.forget();
  return 0;
});

export const pthread_self = cFunction({}, pthread_t, (thread) => thread.id, {
  shortcut: { code: shortcuts.pthread_self, state: (image) => image.runningThread },
});

export const pthread_equal = cFunction({ a: pthread_t, b: pthread_t }, int, (_, { a, b }) => Number(a === b));

export const pthread_kill = cFunction({ id: pthread_t, signal: signalNumber }, status, (thread, { id, signal }) => {
  if (signal !== 0) checkSignal(signal);
  const target = findPthread(thread, id);
  const { pid, credentials } = thread.process;
  if (signal !== 0 && !target.hasEnded) target.thread.signal(signal, { pid, uid: credentials.uid });
  return 0;
});

export const pthread_yield = cFunction({}, cVoid, yieldProcessor);

export const pthread_getschedparam = cFunction(
  { id: pthread_t, policy: pointerTo(int), parameters: pointerTo(sched_param) },
  status,
  (thread, { id, policy, parameters }) => {
    const target = findPthread(thread, id);
    int.store(thread.memory, policy, target.policy);
    sched_param.store(thread.memory, parameters, { sched_priority: target.priority, sched_policy: target.policy });
    return 0;
  },
);

export const pthread_setschedprio = cFunction(
  { id: pthread_t, priority: int },
  status,
  (thread, { id, priority }) => {
    check(priority, isPriority);
    findPthread(thread, id).priority = priority;
    return 0;
  },
  { partial: IGNORED_PRIORITY },
);

export const pthread_setschedparam = cFunction(
  { id: pthread_t, policy: oneOf(int, policies), parameters: constPointerTo(sched_param) },
  status,
  (thread, { id, policy, parameters }) => {
    const { sched_priority } = sched_param.load(thread.memory, parameters);
    check(policy, policies);
    // The ordinary policy has no priorities, and programs written for Linux give it 0.
    const priority = policy === policies.values.SCHED_OTHER ? findPthread(thread, id).priority : sched_priority;
    check(priority, isPriority);
    Object.assign(findPthread(thread, id), { policy, priority });
    return 0;
  },
  { partial: IGNORED_PRIORITY },
);

const concurrency = cStatic(int);

export const pthread_getconcurrency = cFunction({}, int, ({ image }) => concurrency.get(image));

export const pthread_setconcurrency = cFunction({ level: int }, status, ({ image }, { level }) => {
  invalidUnless(level >= 0);
  concurrency.set(image, level);
  return 0;
});
