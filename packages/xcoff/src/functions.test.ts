import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { FunctionIndex, LineTable, XcoffFile } from "./index.ts";

const fixture = (name) => readFileSync(new URL(`../../../fixtures/linker/${name}`, import.meta.url));
const lineOf = (file, text) =>
  fixture(file)
    .toString()
    .split("\n")
    .findIndex((line) => line.includes(text)) + 1;

describe.each(["program32", "program64"])("%s", (name) => {
  const file = new XcoffFile(fixture(name));
  const index = new FunctionIndex(file);
  const [main] = index.named("main");

  test("an address is described by its function, up to the traceback table", () => {
    expect(index.describe(main.address)).toBe("main");
    expect(index.describe(main.address + 0x1c)).toBe("main+0x1c");
    expect(index.describe(main.traceback.address)).toBeUndefined();
    expect(index.describe(0)).toBeUndefined();
  });

  test("traceback tables tell a leaf from a function with a frame", () => {
    expect(main.traceback).toMatchObject({ savesLinkRegister: true, storesBackChain: true });
    expect(index.named("greeting")[0].traceback).toMatchObject({ savesLinkRegister: false });
  });

  test("a constructor goes by the name in its source", () => {
    expect(index.named("start_late")).toHaveLength(1);
  });

  test("with its symbol table cut off, traceback tables give the same functions", () => {
    const { offset, size } = file.sections.at(-1);
    const cut = new FunctionIndex(new XcoffFile(fixture(name).subarray(0, offset + size)));
    expect(cut.functions).toEqual(index.functions);
  });

  test("lines and addresses map to each other", () => {
    const lines = new LineTable(file);
    const line = lineOf("counter.c", "calls++");
    const [start] = lines.startsOf("counter.c", line);
    expect(index.at(start.address).name).toBe("count");
    expect(lines.at(start.address)).toMatchObject({ file: "./counter.c", line });
    expect(lines.at(lines.afterPrologue(main)).line).toBe(lineOf("main.c", "if (optional)"));
    expect(lines.at(index.named("__start")[0].address)).toBeUndefined();
  });

  test("a line whose code the linker dropped leads to the next line that has some", () => {
    const [{ line }] = new LineTable(file).startsOf("counter.c", lineOf("counter.c", "int unused"));
    expect(line).toBe(lineOf("counter.c", "start_early"));
  });
});
