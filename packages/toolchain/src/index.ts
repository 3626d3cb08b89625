export { ar } from "./ar.ts";
export { cc } from "./driver/cc.ts";
export { findClang } from "./driver/clang.ts";
export { linkerOptionNames } from "./driver/link-plan.ts";
export { readInput } from "./files.ts";
export { link } from "./linker/link.ts";
export { defaultLinkOptions } from "./linker/options.ts";
export { findSysroot, SYSROOT } from "./sysroot.ts";
export { printable, reading, ToolchainError } from "./toolchain-error.ts";
