export { loadIleSide } from "./ile/on-demand.ts";
export { Machine } from "./machine.ts";
export { createNodeHost } from "./node-host/index.ts";
export { diagnostic, escapeControls, printable, printableLine } from "./printable.ts";
export { conclude, programBody } from "./program.ts";
export type * from "./public.ts";
export { type Body, runBody } from "./run.ts";
export { OptionError, System, type SystemOptions } from "./system.ts";
