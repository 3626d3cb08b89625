export * from "./declare/index.ts";
export { CLibraries, type LibraryOptions, libcHeaders } from "./registry/libraries.ts";
export { environmentOf, environmentValue } from "./stdlib/environment-list.ts";
