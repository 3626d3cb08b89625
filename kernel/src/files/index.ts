export * from "./path.ts";
export * from "./volume.ts";
