/** Times whole processes side by side. */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const PROJECT = fileURLToPath(new URL("../..", import.meta.url));
export const WORK = `${PROJECT}.cache/bench`;
/** The built command, under the Node that `PASE_BENCH_NODE` names, or else this one. */
export const NODE = process.env.PASE_BENCH_NODE ?? process.execPath;
export const PASE = [NODE, `${PROJECT}dist/pase.cjs`];
export const ROUNDS = Number(process.env.PASE_BENCH_ROUNDS ?? 3);

const GNU_TIME = "/usr/bin/time";

export interface Command {
  readonly argv: readonly string[];
  readonly env?: Record<string, string>;
  readonly cwd?: string;
  /** Runs before each round, and is not timed. */
  before?(): void;
}

export interface Figure {
  /** The median wall time. */
  readonly seconds: number;
  /** The slowest run less the fastest, as a share of the median. */
  readonly spread: number;
  /** NaN without GNU time. */
  readonly peakMegabytes: number;
  /** A digest of the exit status and standard output. */
  readonly answer: string;
}

/** A benchmark prints its own table. `wanted` says whether the user asked for a row. */
export type Benchmark = (wanted: (name: string) => boolean) => void | Promise<void>;

function runOnce({ argv, env, cwd, before }: Command): Omit<Figure, "spread"> {
  before?.();
  mkdirSync(WORK, { recursive: true });
  const report = `${WORK}/peak.${process.pid}`;
  const [program, ...rest] = existsSync(GNU_TIME) ? [GNU_TIME, "-q", "-f", "%M", "-o", report, ...argv] : argv;
  const started = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, rest, {
    cwd,
    env: { ...process.env, ...env },
    maxBuffer: 2 ** 30,
  });
  const seconds = (performance.now() - started) / 1000;
  if (error || status === null || status >= 125) throw new Error(`${argv.join(" ")} failed: ${error ?? stderr}`);
  const peakMegabytes = program === GNU_TIME ? Number(readFileSync(report, "utf8")) / 1024 : Number.NaN;
  return { seconds, peakMegabytes, answer: `${status}:${createHash("sha256").update(stdout).digest("hex")}` };
}

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs the commands in turn, round after round, so that a change in the machine's speed touches all alike. */
export function measure<Name extends string>(commands: Record<Name, Command>, rounds = ROUNDS): Record<Name, Figure> {
  const entries = Object.entries<Command>(commands);
  const runs = Array.from({ length: rounds }, () => entries.map(([, command]) => runOnce(command)));
  const figures = entries.map(([name], i): [string, Figure] => {
    const times = runs.map((round) => round[i].seconds);
    const seconds = median(times);
    const answers = new Set(runs.map((round) => round[i].answer));
    if (answers.size > 1) throw new Error(`${name} gave different answers from one run to the next`);
    const peakMegabytes = Math.max(...runs.map((round) => round[i].peakMegabytes));
    return [
      name,
      {
        seconds,
        spread: (Math.max(...times) - Math.min(...times)) / seconds,
        peakMegabytes,
        answer: runs[0][i].answer,
      },
    ];
  });
  return Object.fromEntries(figures) as Record<Name, Figure>;
}

export const describeFigure = ({ seconds, spread, peakMegabytes }: Figure): string =>
  `${seconds.toFixed(2)} s ±${Math.round(50 * spread)}%, ${Math.round(peakMegabytes)} MB`;

/** Tables are Markdown, and are printed a row at a time since rows are slow to come. */
export function printRow(...cells: (string | number)[]): void {
  console.log(`| ${cells.map((cell) => (typeof cell === "number" ? cell.toFixed(2) : cell)).join(" | ")} |`);
}

export function printHeader(title: string, ...columns: string[]): void {
  console.log(`\n### ${title}\n`);
  printRow(...columns);
  console.log(`|${"---|".repeat(columns.length)}`);
}
