import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { prototypeOf } from "@pase/libc";
import { describe, expect, test } from "vitest";
import { frontEndCommand, inScratchFolder, WIDTHS } from "./compile.ts";
import { layoutAssertions, namedTypesOf, writeHeaders } from "./headers.ts";
import { largeFunction, usesLargeType } from "./large-files.ts";
import { declarations } from "./sysroot.ts";

const entries = declarations();
const headers = [...writeHeaders(entries).keys()];
const include = (names) => names.map((name) => `#include <${name}>\n`).join("");

/** With warnings on in system headers, clang also compares each prototype with its own idea of that function. */
const check = (sources, flags) =>
  inScratchFolder((folder) => {
    const names = Object.keys(sources).map((name) => `${name.replaceAll("/", "-")}.c`);
    for (const [index, text] of Object.values(sources).entries()) writeFileSync(join(folder, names[index]), text);
    const warnings = ["-Wall", "-Wsystem-headers", "-Wstrict-prototypes", "-Wno-typedef-redefinition", "-Wno-comment"];
    const [clang, ...options] = frontEndCommand(["-fsyntax-only", ...warnings, ...flags]);
    const { status, stderr } = spawnSync(clang, [...options, ...names], { cwd: folder, encoding: "utf8" });
    return stderr || (status === 0 ? "" : `status ${status}`);
  });

describe.each(WIDTHS)("the headers, in %i bits", (width) => {
  test("a fault in the last of several files is seen", () => {
    expect(check({ good: include(["stdio.h"]), bad: "FILE *file;" }, [`-m${width}`])).toContain(
      "unknown type name 'FILE'",
    );
  });

  test("each compiles alone", () => {
    const sources = Object.fromEntries(headers.map((name) => [name, include([name])]));
    expect(check(sources, [`-m${width}`]) + check(sources, [`-m${width}`, "-D_LARGE_FILES"])).toBe("");
  });

  test.each(["c89", "c11", "gnu2x"])("all compile together as %s, in either order", (standard) => {
    const sources = { forward: include(headers), backward: include(headers.toReversed()) };
    expect(check(sources, [`-m${width}`, `-std=${standard}`])).toBe("");
  });

  test("clang lays out every type as the library does", () => {
    const assertions = layoutAssertions(
      entries.filter(({ header }) => header),
      width,
    );
    expect(assertions).toContain('_Static_assert(sizeof(struct tm) == 36, "sizeof(struct tm)");');
    expect(check({ layouts: include(headers) + assertions.join("\n") }, [`-m${width}`])).toBe("");
  });

  test("no two declarations give one name to different types", () => {
    const texts = new Map();
    for (const { definition } of entries.flatMap((entry) => namedTypesOf([entry]))) {
      expect(definition.text(width)).toBe(texts.get(definition.name) ?? definition.text(width));
      texts.set(definition.name, definition.text(width));
    }
  });
});

test("under _LARGE_FILES, each function that takes a larger type has a larger form", () => {
  const names = new Set(entries.map(({ name }) => name));
  const affected = entries.filter(
    ({ name, declaration }) => declaration.kind === "function" && usesLargeType(prototypeOf(name, declaration, 32)),
  );
  // This one does not read its offsets.
  expect(affected.map(({ name }) => name).filter((name) => !names.has(largeFunction(name)))).toEqual(["fsync_range"]);
});
