import { join } from "node:path";
import { disassemble } from "@pase/emulator";
import { stackFrames } from "@pase/kernel";
import { afterAll, expect, test } from "vitest";
import { fixture, WIDTHS, Workshop } from "../testing/guest.ts";
import { singleStep } from "./single-step.ts";

const workshop = new Workshop();
afterAll(() => workshop.remove());

const builds = WIDTHS.flatMap((bits) => ["-O0", "-O2", "-Os -s"].map((flags) => [bits, flags] as const));

// The expected stack is kept by watching each call and return, and owes nothing to the unwinder.
test.each(builds)(
  "at every instruction of a %i-bit program built with %s, the stack is the calls made",
  async (bits, flags) => {
    const program = workshop.build(fixture("debug/frames.c"), bits, flags.split(" "));
    const calls: { pc: number; stackPointer: number }[] = [];
    const functions = new Set();
    await singleStep(join(workshop.folder, program), (thread) => {
      const { cpu, memory, image } = thread;
      const [pc, stackPointer] = [memory.addressOf(cpu.pc), cpu.gprAddress(1)];
      if (calls.at(-1)?.pc === pc && calls.at(-1)?.stackPointer === stackPointer) calls.pop();
      const name = image.describe(pc).replace(/\+.*/, "");
      if (name === "exit") return true;
      functions.add(name);
      const found = [...stackFrames(thread)]
        .filter(({ isCalling }) => isCalling)
        .map(({ pc, stackPointer }) => ({ pc, stackPointer }));
      if (JSON.stringify(found.reverse()) !== JSON.stringify(calls)) expect(found, image.describe(pc)).toEqual(calls);
      if (/^(bl|bla|bctrl|blrl)$/.test(disassemble(memory.u32(pc)).mnemonic)) calls.push({ pc: pc + 4, stackPointer });
      return false;
    });
    expect([...functions]).toEqual(
      expect.arrayContaining(["late_frame", "large", "growing", "aligned", "cases", "compare", "puts"]),
    );
  },
);
