/** A C program calls a JavaScript procedure that adds two integers, and times the calls itself. */
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { type Benchmark, median, PASE, PROJECT, printHeader, printRow, ROUNDS, WORK } from "./measure.ts";

const WAYS = {
  static: "`_ILECALL`, pointer in static storage",
  stack: "`_ILECALL`, pointer on the stack beside the list",
  libc: "`getppid`, for comparison",
};

const pase = (...args: string[]): string => execFileSync(PASE[0], [PASE[1], ...args], { encoding: "utf8" });

export const benchmark: Benchmark = (wanted) => {
  if (!wanted("_ILECALL")) return;
  const [source, program] = [`${PROJECT}fixtures/bench/ile-call`, `${WORK}/ile-call`];
  mkdirSync(WORK, { recursive: true });
  pase("cc", "-O2", `${source}.c`, "-o", program);
  const rounds = Array.from({ length: ROUNDS }, () =>
    Object.keys(WAYS).map((way) => pase("run", "--ile", `${source}.mjs`, program, way).split(" ").map(Number)),
  );
  if (new Set(rounds.flat().map(([sum]) => sum)).size > 1) throw new Error("the sums differ");
  printHeader("A call with two integers, three million times", "call", "µs a call");
  for (const [index, name] of Object.values(WAYS).entries())
    printRow(name, median(rounds.map((round) => round[index][1])));
};
