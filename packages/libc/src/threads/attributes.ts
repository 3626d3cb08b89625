import { PAGE_SIZE } from "@pase/kernel";
import { cConstants, cFunction, constPointerTo, pointerTo, size_t, voidPointer } from "../declare/index.ts";
import { AttributeObject, check, invalidUnless, status } from "./attribute-object.ts";
import { IGNORED_PRIORITY, isPriority, LOWEST_PRIORITY, policies, sched_param } from "./scheduling.ts";

export const detachStates = cConstants({
  PTHREAD_CREATE_JOINABLE: 0,
  PTHREAD_CREATE_DETACHED: 1,
  PTHREAD_CREATE_UNDETACHED: 0,
});
export const inheritance = cConstants({ PTHREAD_INHERIT_SCHED: 0, PTHREAD_EXPLICIT_SCHED: 1 });
export const scopes = cConstants({ PTHREAD_SCOPE_SYSTEM: 0, PTHREAD_SCOPE_PROCESS: 1 });

export const SMALLEST_STACK = 4 * PAGE_SIZE;
const DEFAULT_STACK = 2 ** 20;

export const threadAttributes = new AttributeObject("pthread_attr_t", {
  detachState: detachStates.values.PTHREAD_CREATE_JOINABLE,
  /** The guest's own stack is known by its top, since AIX's `pthread_attr_setstackaddr` gives that. */
  stackTop: 0,
  stackSize: DEFAULT_STACK,
  guardSize: PAGE_SIZE,
  inheritance: inheritance.values.PTHREAD_INHERIT_SCHED,
  scope: scopes.values.PTHREAD_SCOPE_SYSTEM,
  policy: policies.values.SCHED_OTHER,
  priority: LOWEST_PRIORITY,
});

const isStackSize = (size: number): boolean => size >= SMALLEST_STACK && size < 2 ** 32;

export const pthread_attr_t = threadAttributes.type;
export const pthread_attr_init = {
  ...threadAttributes.initializer(),
  options: { note: "The default stack is 1 MiB, which is larger than AIX's." },
};
export const pthread_attr_destroy = threadAttributes.destroyer();
export const pthread_attr_getdetachstate = threadAttributes.getter("detachState");
export const pthread_attr_setdetachstate = threadAttributes.setter("detachState", detachStates);
export const pthread_attr_getstacksize = threadAttributes.getter("stackSize", size_t);
export const pthread_attr_setstacksize = threadAttributes.setter("stackSize", isStackSize, size_t);
export const pthread_attr_getstackaddr = threadAttributes.getter("stackTop", voidPointer);
export const pthread_attr_setstackaddr = threadAttributes.setter("stackTop", () => true, voidPointer);
export const pthread_attr_getguardsize = threadAttributes.getter("guardSize", size_t);
export const pthread_attr_setguardsize = threadAttributes.setter(
  "guardSize",
  () => true,
  size_t,
  "The value is kept, but the guard is always 64 KiB.",
);
export const pthread_attr_getinheritsched = threadAttributes.getter("inheritance");
export const pthread_attr_setinheritsched = threadAttributes.setter("inheritance", inheritance);
export const pthread_attr_getscope = threadAttributes.getter("scope");
export const pthread_attr_setscope = threadAttributes.setter("scope", scopes);
export const pthread_attr_getschedpolicy = threadAttributes.getter("policy");
export const pthread_attr_setschedpolicy = threadAttributes.setter("policy", policies, undefined, IGNORED_PRIORITY);

export const pthread_attr_getstack = cFunction(
  { object: constPointerTo(pthread_attr_t), base: pointerTo(voidPointer), size: pointerTo(size_t) },
  status,
  (thread, { object, base, size }) => {
    const top = threadAttributes.get(thread, object, "stackTop");
    const bytes = threadAttributes.get(thread, object, "stackSize");
    thread.memory.setPointer(base, Math.max(top - bytes, 0));
    thread.memory.setSize(size, bytes);
    return 0;
  },
);

export const pthread_attr_setstack = cFunction(
  { object: pointerTo(pthread_attr_t), base: voidPointer, size: size_t },
  status,
  (thread, { object, base, size }) => {
    invalidUnless(base !== 0 && isStackSize(size));
    threadAttributes.set(thread, object, "stackTop", base + size);
    threadAttributes.set(thread, object, "stackSize", size);
    return 0;
  },
);

export const pthread_attr_getschedparam = cFunction(
  { object: constPointerTo(pthread_attr_t), parameters: pointerTo(sched_param) },
  status,
  (thread, { object, parameters }) => {
    sched_param.store(thread.memory, parameters, {
      sched_priority: threadAttributes.get(thread, object, "priority"),
      sched_policy: threadAttributes.get(thread, object, "policy"),
    });
    return 0;
  },
);

export const pthread_attr_setschedparam = cFunction(
  { object: pointerTo(pthread_attr_t), parameters: constPointerTo(sched_param) },
  status,
  (thread, { object, parameters }) => {
    const { sched_priority } = sched_param.load(thread.memory, parameters);
    check(sched_priority, isPriority);
    threadAttributes.set(thread, object, "priority", sched_priority);
    return 0;
  },
  { partial: IGNORED_PRIORITY },
);
