import { afterAll, describe, expect, it } from "vitest";
import { fixture, WIDTHS, Workshop } from "../testing/guest.ts";
import { tryFormats } from "./random-formats.ts";

const workshop = new Workshop();
afterAll(() => workshop.remove());

describe.each(["jumps", "printf", "scanf", "stdio", "stdlib", "strings", "threads"])("fixtures/libc/%s.c", (name) => {
  const source = fixture(`libc/${name}.c`);
  const flags = ["-fno-builtin", "-w"];

  it.each(WIDTHS)("does at -m%i what the native build does", async (bits) => {
    const native = workshop.runNative(source, { flags });
    const { exitCode, stdout, stderr } = await workshop.runC(source, bits, { flags });
    expect(native.stdout).not.toBe("");
    expect({ exitCode, stdout, stderr }).toEqual(native);
  });
});

it.each(WIDTHS)("agrees with the native build on random formats, and survives wild ones, at -m%i", async (bits) => {
  expect(await tryFormats(workshop, bits, bits, 20_000)).toEqual([]);
});
