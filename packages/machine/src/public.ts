// What the package exports. All of it is a promise to users.
export * from "./ile/declarations.ts";
export type { CommandResult, LoggedMessage } from "./ile/job-log.ts";
export { Machine, type MachineOptions } from "./machine.ts";
export type { Exit, GuestProcess, RunOptions, RunResult, SpawnOptions } from "./run.ts";
export type { Mount } from "./system.ts";
