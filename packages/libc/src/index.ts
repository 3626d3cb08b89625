export * from "./declare/index.ts";
export { CLibraries, type LibraryOptions, libcHeaders } from "./registry/libraries.ts";
export { type Support, type SupportLevel, supportOf } from "./registry/support.ts";
export { LATER_LIBRARIES, SYSTEM_LIBRARIES } from "./registry/system-libraries.ts";
export { environmentOf, environmentValue } from "./stdlib/environment-list.ts";
