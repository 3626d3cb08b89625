import type { Body, CFunction } from "./function.ts";

/**
 * Stands between a program and a function: tracing, and a user's hooks. It gives the body to run instead, which sees
 * decoded arguments and may throw `ErrnoError`. Giving back `body` itself costs nothing.
 */
export type Interceptor = (name: string, declaration: CFunction, body: Body) => Body;
