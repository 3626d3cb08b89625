import type { GuestThread } from "@pase/kernel";
import type { Body, CFunction } from "./function.ts";

/**
 * Stands between a program and a function: tracing, and a user's hooks. It gives the body to run instead, which sees
 * decoded arguments and may throw `ErrnoError`. Giving back `body` itself costs nothing.
 */
export type Interceptor = (name: string, declaration: CFunction, body: Body) => InterceptedBody;

export type InterceptedBody = Body & {
  /** Told of a call that never reaches the body because an argument, such as a string, cannot be read. */
  onUnreadable?(thread: GuestThread, error: unknown): void;
};
