import type { Header } from "../declare/index.ts";

/** Files, terminals, sockets and System V IPC. */
export const fileHeaders: readonly Header[] = [];
