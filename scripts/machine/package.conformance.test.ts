/** Uses the packed package: in the example project, and in the examples of the library's page. */
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { blocksOf, userShell } from "../testing/user-shell.ts";

const PROJECT = fileURLToPath(new URL("../..", import.meta.url));
const home = mkdtempSync(join(tmpdir(), "pase-package-"));
const billing = join(home, "billing");
const shell = userShell(home);
const read = (path) => readFileSync(join(PROJECT, path), "utf8");
const write = (name, text) => writeFileSync(join(billing, name), text);

let exampleOutput = "";
beforeAll(() => {
  mkdirSync(`${home}/global/lib`, { recursive: true });
  const [steps] = blocksOf(read("examples/billing/README.md"), "sh");
  exampleOutput = shell(steps.replaceAll("../billing", billing), PROJECT);
});

afterAll(() => rmSync(home, { recursive: true }));

test("the example project passes its tests", () => {
  expect(exampleOutput).toMatch(/Tests\s+6 passed \(6\)/);
});

const STRICTEST = [
  "--ignoreConfig --strict --exactOptionalPropertyTypes --noUncheckedIndexedAccess --verbatimModuleSyntax",
  "--skipLibCheck false --target es2022 --module node16",
].join(" ");

describe("the examples of docs/library.md", () => {
  const page = read("docs/library.md");
  const [first, preamble, ...rest] = blocksOf(page, "ts");
  const examples = [first, ...rest.map((example) => preamble + example)];

  beforeAll(() => {
    for (const source of blocksOf(page, "c")) write(/\w+\.c/.exec(source)[0], source);
    for (const [index, example] of examples.entries()) write(`example${index}.ts`, example);
    shell("npx pase cc logger.c -o build/logger; npx pase cc -shared dice.c -o build/libdice.so", billing);
    shell(`npx tsc ${STRICTEST} --types node --lib es2022 example*.ts`, billing);
  });

  test.each(examples.map((example, index) => [index, example]))("%i does what it says", (index, example) => {
    const promised = [...example.matchAll(/^\/\/ (.*\n)/gm)].map(([, line]) => line).join("");
    expect(shell(`timeout 60 node example${index}.js`, billing)).toBe(promised);
  });
});

test("the types are exact, and need no others", () => {
  copyFileSync(join(PROJECT, "fixtures/machine/types.ts"), join(billing, "types.ts"));
  expect(shell(`npx tsc ${STRICTEST} --noEmit --types '' types.ts`, billing)).toBe("");
});

test("require gives the same library, with types", () => {
  write("required.cts", 'import pase = require("pase-emulator");\nexport = new pase.Machine().run("echo", ["hi"]);\n');
  shell(`npx tsc ${STRICTEST} required.cts`, billing);
  const script = `import { Machine } from "pase-emulator"; import result from "./required.cjs";
    import { createRequire } from "node:module";
    console.log(createRequire(import.meta.url)("pase-emulator").Machine === Machine, (await result).stdout);`;
  write("both.js", script);
  expect(shell("node both.js", billing)).toBe("true hi\n\n");
});
