import { afterAll, describe, expect, it } from "vitest";
import { fixture, WIDTHS, Workshop } from "../testing/guest.ts";

const workshop = new Workshop();
afterAll(() => workshop.remove());

const flags = ["-fno-builtin", "-w"];

describe.each(["commands", "fenv", "iconv", "patterns", "time", "wide"])("fixtures/libc/%s.c", (name) => {
  const source = fixture(`libc/${name}.c`);

  it.each(WIDTHS)("does at -m%i what the native build does", async (bits) => {
    const native = workshop.runNative(source, { flags });
    const { exitCode, stdout, stderr } = await workshop.runC(source, bits, { flags });
    expect(native.exitCode).toBe(0);
    expect({ exitCode, stdout, stderr }).toEqual(native);
  });
});
