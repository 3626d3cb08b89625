/** For tests that follow a page as a new user would. */
import { spawnSync } from "node:child_process";

/** The code blocks of one language in a Markdown page. */
export const blocksOf = (page: string, language: string): string[] =>
  [...page.matchAll(RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, code]) => code);

/** A shell that has none of the test runner's environment, and keeps its global packages and its cache in `home`. */
export function userShell(home: string): (script: string, cwd: string) => string {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(npm_|VITEST|NODE_ENV|NODE_PATH)/.test(name));
  const path = process.env.PATH?.split(":").filter((folder) => !folder.includes("node_modules")) ?? [];
  const env = {
    ...Object.fromEntries(inherited),
    PATH: [`${home}/global/bin`, ...path].join(":"),
    NPM_CONFIG_PREFIX: `${home}/global`,
    PASE_CACHE: `${home}/cache`,
    NO_COLOR: "1",
  };
  return (script, cwd) => {
    const { status, stdout, stderr } = spawnSync("sh", ["-ec", script], { cwd, env, encoding: "utf8" });
    if (status !== 0) throw new Error(`${script.trim()}\nended with status ${status}:\n${stdout}${stderr}`);
    return stdout;
  };
}
