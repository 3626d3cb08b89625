/** What a trace or a report adds to a program that makes a million library calls. */
import { mkdirSync, rmSync, statSync } from "node:fs";
import { type Benchmark, describeFigure, measure, PASE, PROJECT, printHeader, printRow, WORK } from "./measure.ts";

const PROGRAM = [`${PROJECT}fixtures/trace/watched64`, "many", "1000000"];

/** Each ends with the name of the file that it writes. */
const OPTIONS = [
  ["--trace=ile", "--trace-file", "ile.txt"],
  ["--trace-file", "trace.txt"],
  ["--trace-file", "trace.jsonl"],
  ["--report", "run.html"],
];

export const benchmark: Benchmark = (wanted) => {
  if (!wanted("tracing")) return;
  mkdirSync(WORK, { recursive: true });
  const runs = [[], ...OPTIONS].map((options) => [
    options.join(" "),
    { argv: [...PASE, "run", ...options, ...PROGRAM], cwd: WORK },
  ]);
  const figures = measure(Object.fromEntries(runs));
  printHeader("Tracing a million calls", "options", "time, peak memory", "file");
  printRow("none", describeFigure(figures[""]), "");
  for (const options of OPTIONS) {
    const file = `${WORK}/${options.at(-1)}`;
    const words = options.join(" ");
    printRow(`\`${words}\``, describeFigure(figures[words]), `${(statSync(file).size / 1e6).toFixed(1)} MB`);
    rmSync(file);
  }
};
