/** `posix_spawn`, which copies none of its caller's memory. */
import {
  type ErrnoError,
  ExitStatus,
  exec,
  type GuestThread,
  hasSignal,
  isErrno,
  LAST_SIGNAL,
  startChild,
  type Thread,
  UNBLOCKABLE,
  WaitQueue,
  waitForChild,
  waitUntil,
} from "@pase/kernel";
import {
  type CFunction,
  type CType,
  cConstants,
  cFunction,
  constPointerTo,
  cString,
  cStruct,
  flagsOf,
  int,
  orErrorNumber,
  pointerTo,
  short,
  stringList,
  variableList,
} from "../declare/index.ts";
import { sigset_t } from "../signal/sets.ts";
import { sched_param } from "../threads/scheduling.ts";
import { pid_t } from "../types/sys-types.ts";
import { type Exec, searchingExec } from "./executing.ts";
import { joinGroup } from "./identity.ts";
import { perform, posix_spawn_file_actions_t, readFileActions } from "./spawn-actions.ts";

export const spawnFlags = cConstants({
  POSIX_SPAWN_SETPGROUP: 0x1,
  POSIX_SPAWN_SETSIGMASK: 0x2,
  POSIX_SPAWN_SETSIGDEF: 0x4,
  POSIX_SPAWN_SETSCHEDULER: 0x8,
  POSIX_SPAWN_SETSCHEDPARAM: 0x10,
  POSIX_SPAWN_RESETIDS: 0x20,
});

const MEMBERS = {
  posix_attr_flags: flagsOf(short, spawnFlags),
  posix_attr_pgroup: pid_t,
  posix_attr_sigmask: sigset_t,
  posix_attr_sigdefault: sigset_t,
  posix_attr_schedpolicy: int,
  posix_attr_schedparam: sched_param,
};

export const posix_spawnattr_t = cStruct("posix_spawnattr_t", MEMBERS);

const attributes = pointerTo(posix_spawnattr_t);
const status = orErrorNumber(int);

export const posix_spawnattr_init = cFunction({ attributes }, status, ({ memory }, { attributes }) => {
  posix_spawnattr_t.store(memory, attributes, {});
  return 0;
});
export const posix_spawnattr_destroy = posix_spawnattr_init;

/** A structure is passed by its address, and anything else as it is. */
function accessors(name: keyof typeof MEMBERS): [get: CFunction, set: CFunction] {
  const type: CType = MEMBERS[name];
  const isStructure = type.passing === "aggregate";
  const get = cFunction(
    { attributes: constPointerTo(posix_spawnattr_t), value: pointerTo(type) },
    status,
    ({ memory, bits }, { attributes, value }) => {
      memory.copy(value, attributes + posix_spawnattr_t.offsetOf(name, bits), type.size(bits));
      return 0;
    },
  );
  const set = cFunction(
    { attributes, value: isStructure ? constPointerTo(type) : type },
    status,
    ({ memory, bits }, { attributes, value }) => {
      type.store(
        memory,
        attributes + posix_spawnattr_t.offsetOf(name, bits),
        isStructure ? type.load(memory, value as number) : value,
      );
      return 0;
    },
  );
  return [get, set];
}

export const [posix_spawnattr_getflags, posix_spawnattr_setflags] = accessors("posix_attr_flags");
export const [posix_spawnattr_getpgroup, posix_spawnattr_setpgroup] = accessors("posix_attr_pgroup");
export const [posix_spawnattr_getsigmask, posix_spawnattr_setsigmask] = accessors("posix_attr_sigmask");
export const [posix_spawnattr_getsigdefault, posix_spawnattr_setsigdefault] = accessors("posix_attr_sigdefault");
export const [posix_spawnattr_getschedpolicy, posix_spawnattr_setschedpolicy] = accessors("posix_attr_schedpolicy");
export const [posix_spawnattr_getschedparam, posix_spawnattr_setschedparam] = accessors("posix_attr_schedparam");

function apply(child: Thread, settings: ReturnType<typeof posix_spawnattr_t.load>): void {
  const { process } = child;
  const { credentials } = process;
  const wants = (flag: keyof typeof spawnFlags.values): boolean =>
    (settings.posix_attr_flags & spawnFlags.values[flag]) !== 0;
  if (wants("POSIX_SPAWN_SETPGROUP")) joinGroup(process, process, settings.posix_attr_pgroup);
  if (wants("POSIX_SPAWN_RESETIDS")) Object.assign(credentials, { euid: credentials.uid, egid: credentials.gid });
  for (let signal = 1; wants("POSIX_SPAWN_SETSIGDEF") && signal <= LAST_SIGNAL; signal++) {
    if (hasSignal(settings.posix_attr_sigdefault & ~UNBLOCKABLE, signal))
      process.actions.set(signal, { handler: "default" });
  }
  if (wants("POSIX_SPAWN_SETSIGMASK")) child.signalMask = settings.posix_attr_sigmask;
}

const PARAMETERS = {
  pid: pointerTo(pid_t),
  path: cString,
  actions: constPointerTo(posix_spawn_file_actions_t),
  attributes: constPointerTo(posix_spawnattr_t),
  argv: stringList,
  environment: variableList,
};

function spawning(execFor: (thread: GuestThread) => Exec): CFunction {
  return cFunction(PARAMETERS, status, function* (thread, { pid, path, actions, attributes, argv, environment }) {
    const steps = actions === 0 ? [] : readFileActions(thread, actions);
    const settings = attributes === 0 ? undefined : posix_spawnattr_t.load(thread.memory, attributes);
    const run = execFor(thread);
    const begun = new WaitQueue();
    let failure: ErrnoError | undefined;
    let hasBegun = false;
    const child = startChild(thread, function* (own) {
      try {
        if (settings) apply(own, settings);
        for (const step of steps) yield* perform(own.process.files, step);
        return yield* run(own, path, argv, environment);
      } catch (error) {
        if (!isErrno(error)) throw error;
        failure = error;
        return ExitStatus.notFound;
      } finally {
        hasBegun = true;
        begun.wakeAll();
      }
    });
    child.actions.forgetHandlers();
    const queues = [begun, thread.process.childChanged];
    yield* waitUntil(() => hasBegun || !child.isAlive, {
      reason: `starting process ${child.pid}`,
      queues,
      onSignal: "resume",
    });
    if (failure) {
      try {
        yield* waitForChild(thread, child.pid, { onSignal: "resume" });
      } catch (error) {
        if (!isErrno(error, "ECHILD")) throw error;
      }
      throw failure;
    }
    if (pid !== 0) pid_t.store(thread.memory, pid, child.pid);
    return 0;
  });
}

export const posix_spawn = spawning(() => exec);
export const posix_spawnp = spawning(searchingExec);
