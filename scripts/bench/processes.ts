/** The cost of starting processes and threads, and whether memory stays flat meanwhile. */
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { findClang } from "@pase/toolchain";
import { type Benchmark, measure, PASE, PROJECT, printHeader, printRow, WORK } from "./measure.ts";

const SOURCE = `${PROJECT}fixtures/kernel/rounds.c`;

/** The cost of one is the difference between two counts, which leaves start-up out. */
const RUNS = {
  "fork, exec, wait": { mode: "fork", counts: [1000, 3000] },
  "posix_spawn, wait": { mode: "spawn", counts: [1000, 3000] },
  "thread, all alive at once": { mode: "threads", counts: [100, 1000] },
};

export const benchmark: Benchmark = (wanted) => {
  const chosen = Object.entries(RUNS).filter(([name]) => wanted(name));
  if (chosen.length === 0) return;
  mkdirSync(WORK, { recursive: true });
  const programs = { pase: [...PASE, "run", `${WORK}/rounds`], native: [`${WORK}/rounds-native`] };
  execFileSync(PASE[0], [PASE[1], "cc", "-O2", SOURCE, "-o", `${WORK}/rounds`]);
  execFileSync(findClang(process.env), ["-O2", "-pthread", SOURCE, "-o", programs.native[0]]);

  printHeader("Processes and threads", "one", "pase", "native", "pase's peak memory");
  for (const [name, { mode, counts }] of chosen) {
    const [few, many] = counts.map((count) =>
      measure({
        pase: { argv: [...programs.pase, mode, `${count}`] },
        native: { argv: [...programs.native, mode, `${count}`] },
      }),
    );
    if (many.pase.answer !== many.native.answer) throw new Error(`the outputs of ${name} differ`);
    const each = (side: "pase" | "native"): string =>
      `${((1000 * (many[side].seconds - few[side].seconds)) / (counts[1] - counts[0])).toFixed(2)} ms`;
    const memory = [few, many].map(({ pase }, index) => `${Math.round(pase.peakMegabytes)} MB for ${counts[index]}`);
    printRow(name, each("pase"), each("native"), memory.join(", "));
  }
};
