import { callGuest } from "../process/call-guest.ts";
import type { GuestThread } from "../process/guest-thread.ts";
import type { Task } from "../scheduler/task.ts";
import type { Module } from "./module.ts";

// Each step is counted in the image before it is called. So a step may load a library, exit or fork, and none runs twice.

function dependenciesFirst(module: Module, seen = new Set<Module>()): Module[] {
  seen.add(module);
  const before = module.dependencies.flatMap((each) => (each && !seen.has(each) ? dependenciesFirst(each, seen) : []));
  return [...before, module];
}

/** Runs what has not yet been run of the initializers of a module and of those that it depends on. */
export function* runInitializers(thread: GuestThread, root: Module): Task<void> {
  const { modules } = thread.image;
  for (const module of dependenciesFirst(root)) {
    const state = modules.stateOf(module);
    if (state === undefined) continue;
    state.rank ??= Math.max(0, ...modules.all.map((each) => modules.stateOf(each)?.rank ?? 0)) + 1;
    while (state.initialized < module.initializers.length) {
      yield* callGuest(thread, module.initializers[state.initialized++], [], { restartInChild: true });
    }
  }
}

/** Runs the finalizers of some modules, by default all, in the reverse of the order in which they were initialized. */
export function* runFinalizers(thread: GuestThread, which = thread.image.modules.all): Task<void> {
  const { modules } = thread.image;
  const rankOf = (module: Module): number => modules.stateOf(module)?.rank ?? 0;
  for (const module of which.filter(rankOf).sort((first, second) => rankOf(second) - rankOf(first))) {
    const state = modules.stateOf(module);
    while (state && state.finalized < module.finalizers.length) {
      yield* callGuest(thread, module.finalizers[state.finalized++], [], { restartInChild: true });
    }
  }
}
