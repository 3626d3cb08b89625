export * from "./call.ts";
export * from "./data-areas.ts";
export * from "./jobs.ts";
export * from "./libraries.ts";
export * from "./messages.ts";
export * from "./objects.ts";
