/** The cost of a new `Machine` in a warm process, and whether memory stays flat over many. */
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { findClang } from "@pase/toolchain";
import { type Benchmark, median, NODE, PASE, PROJECT, printHeader, printRow, WORK } from "./measure.ts";

const SOURCE = `${PROJECT}fixtures/bench/hello.c`;
const ROWS = {
  "new machine, C hello": "hello",
  "new machine, CL, a mock, a hook, the example's program": "billing",
  "new machine, shared library, one call": "library",
  "no machine: native C hello as a child process": "native",
};

interface Measured {
  milliseconds: number[];
  /** The mean milliseconds of processor time, on all threads, but not in child processes. */
  processor: number;
  /** Megabytes, after a collection. */
  samples: { resident: number; heap: number }[];
}

export const benchmark: Benchmark = (wanted) => {
  const chosen = Object.entries(ROWS).filter(([name]) => wanted(name));
  if (chosen.length === 0) return;
  mkdirSync(WORK, { recursive: true });
  const cc = (...args: string[]): Buffer => execFileSync(PASE[0], [PASE[1], "cc", "-O2", ...args]);
  cc(SOURCE, "-o", `${WORK}/hello`);
  cc(`${PROJECT}examples/billing/src/billing.c`, "-liconv", "-o", `${WORK}/billing`);
  cc("-shared", `${PROJECT}fixtures/machine/arithmetic.c`, "-o", `${WORK}/libarithmetic.so`);
  execFileSync(findClang(process.env), ["-O2", SOURCE, "-o", `${WORK}/hello-native`]);

  const memory = "after 250, 500, 750, 1,000";
  printHeader(
    "Machines, 1,000 in a row",
    "each",
    "median",
    "99th percentile",
    "mean CPU",
    `resident MB ${memory}`,
    "of it, heap",
  );
  for (const [name, scenario] of chosen) {
    const argv = ["--expose-gc", `${PROJECT}scripts/bench/machine-loop.mjs`, scenario, WORK];
    const { milliseconds, processor, samples }: Measured = JSON.parse(execFileSync(NODE, argv, { encoding: "utf8" }));
    const slowest = milliseconds.toSorted((a, b) => a - b)[Math.floor(0.99 * milliseconds.length)];
    const times = [median(milliseconds), slowest, processor].map((time) => `${time.toFixed(1)} ms`);
    const sizes = (["resident", "heap"] as const).map((kind) =>
      samples.map((each) => each[kind].toFixed(0)).join(", "),
    );
    printRow(name, ...times, ...sizes);
  }
};
