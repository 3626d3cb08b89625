import { createRequire } from "node:module";

interface Builtins {
  crypto: typeof import("node:crypto");
  dgram: typeof import("node:dgram");
  dns: typeof import("node:dns");
  net: typeof import("node:net");
  os: typeof import("node:os");
  tty: typeof import("node:tty");
  v8: typeof import("node:v8");
}

/** One of Node's modules, loaded on first use. Each costs milliseconds, and most runs need none of them. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  return createRequire(process.execPath)(`node:${name}`);
}
