import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { fixture, WIDTHS, Workshop } from "../testing/guest.ts";

const workshop = new Workshop();
afterAll(() => workshop.remove());

const flags = ["-fno-builtin", "-w"];
/** Each locale under its PASE name, with glibc's source and character map for it. */
const LOCALES = [
  ["en_US", "en_US", "ISO-8859-1"],
  ["de_DE.8859-15", "de_DE", "ISO-8859-15"],
  ["sv_SE", "sv_SE", "ISO-8859-1"],
  ["tr_TR", "tr_TR", "ISO-8859-9"],
  ["ja_JP", "ja_JP", "EUC-JP"],
  ["pl_PL", "pl_PL", "ISO-8859-2"],
];
const [etc, locales] = ["etc", "locales"].map((name) => join(workshop.folder, name));

beforeAll(() => {
  for (const folder of [etc, locales]) mkdirSync(folder);
  for (const file of ["passwd", "group"]) copyFileSync(`/etc/${file}`, join(etc, file));
  for (const [, source, map] of LOCALES) execFileSync("localedef", ["-i", source, "-f", map, join(locales, source)]);
});

describe.each([
  "catalogues",
  "commands",
  "dates",
  "fenv",
  "iconv",
  "locales",
  "patterns",
  "rounding",
  "time",
  "users",
  "wide",
])("fixtures/libc/%s.c", (name) => {
  const source = fixture(`libc/${name}.c`);
  let native: ReturnType<Workshop["runNative"]>;

  it.each(WIDTHS)("does at -m%i what the native build does", async (bits) => {
    const env = { LOCPATH: name === "locales" ? locales : undefined };
    native ??= workshop.runNative(source, { flags, env, args: LOCALES.map(([, name]) => name) });
    const options = { flags, args: LOCALES.map(([name]) => name), machine: { mounts: { "/etc": etc } } };
    const { exitCode, stdout, stderr } = await workshop.runC(source, bits, options);
    expect(native.exitCode).toBe(0);
    expect({ exitCode, stdout, stderr }).toEqual(native);
  });
});
