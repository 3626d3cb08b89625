export { createNodeHost } from "./node-host/index.ts";
export { conclude, diagnostic, programBody } from "./program.ts";
export * from "./public.ts";
export { type Body, runBody } from "./run.ts";
export { OptionError, System, type SystemOptions } from "./system.ts";
