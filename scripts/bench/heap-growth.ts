/** The heap with one number of blocks, and with ten times that. */
import { mkdirSync } from "node:fs";
import { paseCc } from "../toolchain/compile.ts";
import { type Benchmark, describeFigure, measure, PASE, PROJECT, printHeader, printRow, WORK } from "./measure.ts";

const JOBS = [
  { mode: "scattered", count: 500_000, unit: "small blocks, freed in any order" },
  { mode: "holes", count: 40_000, unit: "blocks, among holes that are too small" },
  { mode: "growing", count: 500_000, unit: "blocks, in a list that `realloc` grows by one" },
];

export const benchmark: Benchmark = (wanted) => {
  if (!wanted("heap growth")) return;
  const program = `${WORK}/heap-growth`;
  mkdirSync(WORK, { recursive: true });
  paseCc(["-O2", `${PROJECT}fixtures/bench/heap-growth.c`, "-o", program]);
  printHeader("Heap growth", "job", "as given", "ten times that", "time ratio");
  for (const { mode, count, unit } of JOBS) {
    const [usual, tenfold] = [count, 10 * count].map((size) => ({
      argv: [...PASE, "run", program, mode, String(size)],
    }));
    const figures = measure({ usual, tenfold });
    const ratio = figures.tenfold.seconds / figures.usual.seconds;
    printRow(`${count.toLocaleString("en")} ${unit}`, ...Object.values(figures).map(describeFigure), ratio);
  }
};
