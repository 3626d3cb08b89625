import type { Header } from "../declare/index.ts";

/** Mathematics, time, locales, patterns and users. */
export const cultureHeaders: readonly Header[] = [];
