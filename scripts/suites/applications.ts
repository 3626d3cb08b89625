/** SQLite and Duktape, each with a small driver, built for PASE or for Linux. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Width } from "@pase/xcoff";
import { duktapeSource, sqliteSource } from "../outside-code.ts";
import { inScratchFolder, paseCc, WIDTHS } from "../toolchain/compile.ts";
import { guestObject, linuxProgram } from "./cache.ts";
import { type Case, compare, runGuest, type Verdict } from "./suite.ts";

export interface Application {
  readonly sources: readonly string[];
  readonly flags: readonly string[];
}

const own = (name: string): string => fileURLToPath(new URL(`programs/${name}`, import.meta.url));

/** `sql DATABASE` runs the statements on its standard input, and prints their rows. */
export function sqlite(): Application {
  const source = sqliteSource();
  return { sources: [own("sql.c"), source], flags: [`-I${dirname(source)}`, "-DSQLITE_ENABLE_MATH_FUNCTIONS"] };
}

/** `script` runs the JavaScript on its standard input, which may call `print`. */
export function duktape(): Application {
  return { sources: [own("script.c"), duktapeSource()], flags: [`-I${dirname(duktapeSource())}`] };
}

export function buildForPase({ sources, flags }: Application, width: Width, output: string, level = "-O2"): void {
  const objects = sources.map((source) => guestObject(source, [...flags, `-m${width}`, level]));
  paseCc([`-m${width}`, ...objects, "-lm", "-o", output]);
}

/** Returns the program's path. It is for the host, unless `moreFlags` names a target. */
export function buildForLinux({ sources, flags }: Application, moreFlags: readonly string[] = ["-O2"]): string {
  return linuxProgram(sources, [...flags, ...moreFlags]);
}

const runNative = (application: Application, args: string[], input: string): string =>
  execFileSync(buildForLinux(application, ["-O0"]), args, { input, encoding: "utf8", env: { TZ: "UTC" } });

function judgeSqlite(width: Width, level: string): Promise<Verdict> {
  const [fill, query] = ["fill.sql", "query.sql"].map((name) => readFileSync(own(name), "utf8"));
  return inScratchFolder(async (folder) => {
    const program = join(folder, "sql");
    buildForPase(sqlite(), width, program, level);
    const native = (database: string, statements: string): string =>
      runNative(sqlite(), [join(folder, database)], statements);
    const filled = compare(
      await runGuest(program, ["/work/guest.db"], fill + query),
      native("native.db", fill + query),
    );
    if (filled.outcome !== "passed") return filled;
    const reread = native("guest.db", `PRAGMA integrity_check; ${query}`);
    return compare({ exitCode: 0, stdout: reread, stderr: "" }, `ok\n${native("native.db", query)}`);
  });
}

function judgeDuktape(width: Width, level: string): Promise<Verdict> {
  const script = readFileSync(own("exercise.es5"), "utf8");
  return inScratchFolder(async (folder) => {
    const program = join(folder, "script");
    buildForPase(duktape(), width, program, level);
    return compare(await runGuest(program, [], script), runNative(duktape(), [], script));
  });
}

export function applicationCases(levels: readonly string[]): Case[] {
  return Object.entries({ SQLite: judgeSqlite, Duktape: judgeDuktape }).flatMap(([name, judge]) =>
    levels.flatMap((level) =>
      WIDTHS.map((width) => ({ name: `${name} -m${width} ${level}`, judge: () => judge(width, level) })),
    ),
  );
}
