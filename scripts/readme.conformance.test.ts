/** Follows the README as a new user would, in a fresh clone. */
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { blocksOf, userShell } from "./testing/user-shell.ts";

const PROJECT = fileURLToPath(new URL("..", import.meta.url));
const README = readFileSync(join(PROJECT, "README.md"), "utf8");
const home = mkdtempSync(join(tmpdir(), "pase-readme-"));
const clone = join(home, "clone");

const shell = userShell(home);
const blocks = (language) => blocksOf(README, language);

beforeAll(() => {
  for (const folder of [clone, `${home}/global/lib`]) mkdirSync(folder, { recursive: true });
  shell(`git ls-files -z --cached --others --exclude-standard | tar -c --null -T - | tar -x -C ${clone}`, PROJECT);
  shell("git init -q && git add -A && git -c user.name=test -c user.email=test@localhost commit -qm test", clone);
});

afterAll(() => rmSync(home, { recursive: true }));

test("the commands work", () => {
  // `.ci/run` has run `npm test` already.
  const [start, use] = blocks("sh").map((script) => shell(script.replace(/^npm test\b.*/m, ""), clone));
  expect(start).toContain("from AIX on PowerPC");
  expect(use).toMatch(/^0\.28\.2\nhello\n.*\bAPP\b/ms);
});

test.each([
  ["the packed file", `${clone}/pase-emulator-*.tgz`],
  ["a git URL", `git+file://${clone}`],
])("a project that installs %s has the command and the library", (name, source) => {
  const project = join(home, name);
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), "{}");
  writeFileSync(join(project, "example.mjs"), blocks("js")[0]);
  shell(`npm install ${source}; cp ${clone}/hello .`, project);
  expect(shell(`npx pase run ${clone}/package/bin/esbuild --version`, project)).toBe("0.28.2\n");
  expect(shell("node example.mjs", project)).toBe("0 hello\n\n");
});

test("links between the pages lead somewhere", () => {
  const broken = shell("git ls-files '*.md'", clone)
    .trim()
    .split("\n")
    .flatMap((page) =>
      [...readFileSync(join(clone, page), "utf8").matchAll(/\]\((?!\w+:|#)([^)#\s]+)/g)]
        .filter(([, target]) => !existsSync(join(clone, dirname(page), target)))
        .map(([, target]) => `${page}: ${target}`),
    );
  expect(broken).toEqual([]);
});
