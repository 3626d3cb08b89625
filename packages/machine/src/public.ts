// What the package exports. All of it is a promise to users.
export type { DataType, Inputs, Outputs, Procedure, Program, ServiceProgram } from "@pase/runtime";
export type { Hook, HookedCall, HookHandlers } from "./c/hook-types.ts";
export type { SharedLibrary } from "./c/library-types.ts";
export type { Address, CSignature, GuestMemory } from "./c/types.ts";
export * from "./ile/declarations.ts";
export type { CommandResult, LoggedMessage } from "./ile/job-log.ts";
export type { Mock } from "./ile/mocks.ts";
export { Machine } from "./machine.ts";
export type { MachineOptions, RunOptions, SpawnOptions } from "./options.ts";
export type { Exit, GuestProcess, RunResult } from "./results.ts";
