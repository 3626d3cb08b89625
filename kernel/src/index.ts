export * from "./byte-string.ts";
export * from "./errno.ts";
export * from "./files/index.ts";
export type * from "./host.ts";
export * from "./net/index.ts";
export * from "./scheduler/clock.ts";
export * from "./scheduler/task.ts";
export * from "./signals/numbers.ts";
