// What the package exports. All of it is a promise to users.
export { Machine, type MachineOptions } from "./machine.ts";
export type { Exit, GuestProcess, RunOptions, RunResult, SpawnOptions } from "./run.ts";
export type { Mount } from "./system.ts";
