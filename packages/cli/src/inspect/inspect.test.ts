import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { XcoffFile } from "@pase/xcoff";
import { afterEach, describe, expect, test, vi } from "vitest";
import { main as disasm } from "../commands/disasm.ts";
import { main as inspect } from "../commands/inspect.ts";
import { Listing } from "./listing.ts";
import { modulesIn, printLines } from "./modules.ts";
import { structureOf } from "./structure.ts";

const path = (name) => fileURLToPath(new URL(`../../../../fixtures/linker/${name}`, import.meta.url));

afterEach(() => vi.restoreAllMocks());

async function outputOf(command, ...args) {
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  expect(await command(...args)).toBe(0);
  const text = write.mock.calls.map(([chunk]) => chunk).join("");
  write.mockRestore();
  return text;
}

describe.each([32, 64])("a %i-bit program", (width) => {
  const program = path(`program${width}`);

  test("inspect shows its headers, imports by library, and TOC", async () => {
    const text = await outputOf(inspect, [program]);
    expect(text).toContain(`${width}-bit XCOFF executable`);
    expect(text).toMatch(/entry point +__start/);
    expect(text).toMatch(/from libpthreads\.a\(shr_xpg5(_64)?\.o\)\n +millicode +__tls_get/);
    expect(text).toMatch(/\d+\(r2\) +"finished"/);
    expect(text).toMatch(/\d+\(r2\) +calls \(TLS\)/);
  });

  test("inspect shows only the parts that are asked for, or all as JSON", async () => {
    expect(await outputOf(inspect, ["--imports", program])).not.toContain("Sections");
    const { bits, imports } = JSON.parse(await outputOf(inspect, ["--json", program]));
    expect(bits).toBe(width);
    expect(imports).toContainEqual({
      name: "printf",
      kind: "function",
      library: width === 32 ? "libc.a(shr.o)" : "libc.a(shr_64.o)",
    });
  });

  test.each([program, path(`main${width}.o`)])(
    "disasm names calls, constants and source lines, linked or not",
    async (file) => {
      const text = await outputOf(disasm, [file, "main"]);
      expect(text).toMatch(/bl +count\n/);
      expect(text).toMatch(/bl +printf\n/);
      expect(text).toContain('; "%d %d %d\\n"');
      expect(text).toMatch(/; \.\/main\.c:\d+/);
      expect(text).not.toContain(".long");
    },
  );

  test("disasm finds a function by an address within it", async () => {
    const { address } = structureOf(new XcoffFile(readFileSync(program))).functions.find(
      ({ name }) => name === "count",
    );
    expect(await outputOf(disasm, [program, `0x${(address + 8).toString(16)}`])).toBe(
      await outputOf(disasm, [program, "count"]),
    );
  });

  test("without symbols, the calls and the TOC's imports still have names", () => {
    const bytes = readFileSync(program);
    const { offset, size } = new XcoffFile(bytes).sections.at(-1);
    const stripped = new XcoffFile(bytes.subarray(0, offset + size));
    expect([...new Listing(stripped).all()].join("\n")).toMatch(/main:.*bl +count.*bl +printf/s);
    expect(structureOf(stripped).toc.map(({ target }) => target)).toEqual(
      expect.arrayContaining(["printf", '"finished"']),
    );
  });
});

test("an archive's members are listed, and chosen by name or width", async () => {
  expect(await outputOf(inspect, [path("libcounter.a")])).toMatch(
    /counter32\.o +\d+ bytes +32-bit object\n +counter64\.o/,
  );
  const exports = await outputOf(inspect, ["--exports", "-m64", path("libcounter.a")]);
  expect(exports).toMatch(/thread-local +calls/);
  expect(exports).not.toContain("counter32.o");
  expect(() => modulesIn(path("libcounter.a"), { member: "other.o" })).toThrow("has no such member");
});

test("a file of another kind is named for what it is", () => {
  expect(() => modulesIn(path("main.c"), {})).toThrow("is not XCOFF: it is C source");
});

test("names from a file cannot steer the terminal", async () => {
  expect(await outputOf(printLines, () => ["a\x1b[2Jb\x9b"])).toBe("a\\x1b[2Jb\\x9b\n");
});
