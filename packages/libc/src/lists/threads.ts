import { cConstants, type Header, header } from "../declare/index.ts";
import * as atFork from "../threads/at-fork.ts";
import { sharing } from "../threads/attribute-object.ts";
import * as attributes from "../threads/attributes.ts";
import * as barriers from "../threads/barriers.ts";
import * as c11 from "../threads/c11.ts";
import * as conditions from "../threads/conditions.ts";
import * as ending from "../threads/ending.ts";
import * as keys from "../threads/keys.ts";
import * as mutexes from "../threads/mutexes.ts";
import * as namedSemaphores from "../threads/named-semaphores.ts";
import * as once from "../threads/once.ts";
import * as readWriteLocks from "../threads/read-write-locks.ts";
import * as scheduling from "../threads/scheduling.ts";
import * as semaphores from "../threads/semaphores.ts";
import * as spinLocks from "../threads/spin-locks.ts";
import * as threads from "../threads/threads.ts";

const threadLimits = cConstants({
  PTHREAD_DESTRUCTOR_ITERATIONS: keys.DESTRUCTOR_ROUNDS,
  PTHREAD_KEYS_MAX: keys.MOST_KEYS,
  PTHREAD_STACK_MIN: attributes.SMALLEST_STACK,
  SEM_VALUE_MAX: semaphores.LARGEST_SEMAPHORE,
});

/** Threads, and what they wait for. */
export const threadHeaders: readonly Header[] = [
  header("limits.h", { threadLimits }),
  header(
    "pthread.h",
    { sharing },
    attributes,
    threads,
    ending,
    keys,
    once,
    atFork,
    mutexes,
    conditions,
    readWriteLocks,
    spinLocks,
    barriers,
  ),
  header("sched.h", scheduling),
  header("semaphore.h", semaphores, namedSemaphores),
  header("threads.h", c11),
];
