export { ar } from "./ar.ts";
export { cc } from "./driver/cc.ts";
export { findClang } from "./driver/clang.ts";
export { findSysroot, SYSROOT } from "./sysroot.ts";
export { link } from "./linker/link.ts";
export { defaultLinkOptions } from "./linker/options.ts";
export { printable, ToolchainError } from "./toolchain-error.ts";
