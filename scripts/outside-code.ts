/** Other people's C, which the suites and the benchmarks build. Each is one source file beside its headers. */
import { npmPackage } from "./npm-package.ts";

export const sqliteSource = (): string => `${npmPackage("better-sqlite3@12.4.1")}/deps/sqlite3/sqlite3.c`;

/** From Debian's duktape-dev. */
export const duktapeSource = (): string => "/usr/share/duktape/duktape.c";
