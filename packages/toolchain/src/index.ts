export { ar } from "./ar.ts";
export { cc } from "./driver/cc.ts";
export { findClang } from "./driver/clang.ts";
export { findSysroot, SYSROOT } from "./sysroot.ts";
