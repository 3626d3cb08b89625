import type { Header } from "../declare/index.ts";

/** Processes, threads, signals, memory maps and the loader. */
export const processHeaders: readonly Header[] = [];
