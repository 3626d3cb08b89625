/** Large programs from a cold start, and the cost of starting at all. */
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { esbuild, HOST_PLATFORM, type Platform, three, tsc } from "../real-programs.ts";
import {
  type Benchmark,
  type Command,
  describeFigure,
  measure,
  NODE,
  PASE,
  PROJECT,
  printHeader,
  printRow,
  WORK,
} from "./measure.ts";
import { cached, compare, firstRun, type Peers } from "./peers.ts";

const RUNS: Record<string, (platform: Platform) => string[]> = {
  "esbuild --minify three.js": (platform) => [esbuild(platform), "--minify", three("build/three.module.js")],
  "esbuild --bundle three.js": (platform) => [
    esbuild(platform),
    "--bundle",
    "--sourcemap=inline",
    three("src/Three.js"),
  ],
  "tsc, DOM project": (platform) => [tsc(platform), "--noEmit", "-p", `${PROJECT}fixtures/bench/dom-project`],
};

function hello(): string[] {
  mkdirSync(WORK, { recursive: true });
  execFileSync(PASE[0], [PASE[1], "cc", "-O2", `${PROJECT}fixtures/bench/hello.c`, "-o", `${WORK}/hello`]);
  return [...PASE, "run", `${WORK}/hello`];
}

function startUp(): void {
  printHeader("Start-up", "command", "time", "over `node -e 0`");
  const argv = hello();
  const figures = measure(
    { "node -e 0": { argv: [NODE, "-e", "0"] }, "C hello, first run": firstRun({ argv }), "C hello": cached({ argv }) },
    21,
  );
  for (const [name, { seconds }] of Object.entries(figures)) {
    printRow(
      name,
      `${Math.round(1000 * seconds)} ms`,
      `${Math.round(1000 * (seconds - figures["node -e 0"].seconds))} ms`,
    );
  }
}

function tenTimes(): void {
  printHeader("Ten times the input", "esbuild --minify", "pase", "÷ the smaller");
  const source = execFileSync(esbuild(HOST_PLATFORM), ["--format=iife", three("build/three.module.js")], {
    maxBuffer: 2 ** 28,
  });
  const copies = (count: number): Command => {
    writeFileSync(`${WORK}/three-${count}.js`, Buffer.concat(new Array(count).fill(source)));
    return firstRun({ argv: [...PASE, "run", esbuild("aix-ppc64"), "--minify", `${WORK}/three-${count}.js`] });
  };
  const { once, tenfold } = measure({ once: copies(1), tenfold: copies(10) });
  printRow("three.js", describeFigure(once), 1);
  printRow("ten copies", describeFigure(tenfold), tenfold.seconds / once.seconds);
}

export const benchmark: Benchmark = (wanted) => {
  const chosen = Object.entries(RUNS).filter(([name]) => wanted(name));
  const peersOf = (argvFor: (platform: Platform) => string[]): Peers => ({
    pase: { argv: [...PASE, "run", ...argvFor("aix-ppc64")] },
    qemu: { argv: ["qemu-ppc64le", ...argvFor("linux-ppc64")] },
    native: { argv: argvFor("linux-x64") },
  });
  compare(
    "Real programs",
    chosen.map(([name, argvFor]) => ({ name, commands: () => peersOf(argvFor) })),
  );
  if (wanted("hello")) startUp();
  if (wanted("ten times")) tenTimes();
};
