/** File transfers and large directories, at one size and at ten times that. */
import { mkdirSync } from "node:fs";
import { linuxProgram } from "../suites/cache.ts";
import { paseCc } from "../toolchain/compile.ts";
import { type Benchmark, describeFigure, measure, PASE, PROJECT, printHeader, printRow, WORK } from "./measure.ts";

const SOURCE = `${PROJECT}fixtures/bench/files.c`;
const JOBS = [
  { mode: "blocks", count: 1600, unit: "writes and reads of 64 KiB" },
  { mode: "bytes", count: 100_000, unit: "writes and reads of 100 bytes" },
  { mode: "names", count: 10_000, unit: "files made, listed and removed" },
];

export const benchmark: Benchmark = (wanted) => {
  const jobs = JOBS.filter(({ mode }) => wanted(`files-${mode}`));
  if (jobs.length === 0) return;
  const cwd = `${WORK}/files`;
  mkdirSync(cwd, { recursive: true });
  paseCc(["-O2", SOURCE, "-o", `${cwd}/program`]);
  const linux = linuxProgram([SOURCE], ["-O2", "--target=powerpc64-linux-gnu", "-static", "-fno-pic"]);

  printHeader("Files", "job", "pase", "pase --root", "QEMU");
  for (const { mode, count, unit } of jobs) {
    for (const size of [count, 10 * count]) {
      const command = (...runner: string[]) => ({ argv: [...runner, mode, String(size)], cwd });
      const figures = Object.values(
        measure({
          pase: command(...PASE, "run", "./program"),
          confined: command(...PASE, "run", "--root", ".", "/program"),
          qemu: command("qemu-ppc64", "-cpu", "power8", linux),
        }),
      );
      if (new Set(figures.map(({ answer }) => answer)).size > 1) throw new Error(`the answers to ${mode} differ`);
      printRow(`${size.toLocaleString("en")} ${unit}`, ...figures.map(describeFigure));
    }
  }
};
