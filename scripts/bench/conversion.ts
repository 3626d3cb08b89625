/** One C program converts 100 MB with `iconv()`: as a guest, and on the host with glibc. It times the calls itself. */
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { findClang } from "@pase/toolchain";
import { type Benchmark, median, PASE, PROJECT, printHeader, printRow, ROUNDS, WORK } from "./measure.ts";

const PAIRS = [
  ["IBM037", "ISO8859-1"],
  ["ISO8859-1", "IBM037"],
  ["IBM273", "IBM500"],
  ["IBM273", "UTF-8"],
];

const run = (program: string, ...args: string[]): string => execFileSync(program, args, { encoding: "utf8" });

export const benchmark: Benchmark = (wanted) => {
  const chosen = PAIRS.filter(([from, to]) => wanted(`iconv ${from} ${to}`));
  if (chosen.length === 0) return;
  const [source, guest, native] = [`${PROJECT}fixtures/bench/convert.c`, `${WORK}/convert`, `${WORK}/convert-native`];
  mkdirSync(WORK, { recursive: true });
  run(PASE[0], PASE[1], "cc", "-O2", source, "-o", guest);
  run(findClang(process.env), "-O2", source, "-o", native);
  printHeader("Time in `iconv()` for 100 MB", "conversion", "pase", "glibc", "÷ glibc");
  for (const pair of chosen) {
    const rounds = Array.from({ length: ROUNDS }, () =>
      [run(PASE[0], PASE[1], "run", guest, ...pair), run(native, ...pair)].map((line) => line.split(" ").map(Number)),
    );
    const checksums = new Set(rounds.flat().map(([checksum]) => checksum));
    if (checksums.size > 1) throw new Error(`the conversions from ${pair.join(" to ")} differ`);
    const [pase, glibc] = [0, 1].map((side) => median(rounds.map((round) => round[side][1])));
    printRow(pair.join(" to "), `${pase.toFixed(2)} s`, `${glibc.toFixed(2)} s`, pase / glibc);
  }
};
