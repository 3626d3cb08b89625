/** The table that sets `pase` beside qemu-user and the native build. */
import { rmSync } from "node:fs";
import { type Command, describeFigure, measure, printHeader, printRow, WORK } from "./measure.ts";

export type Peers = Record<"pase" | "qemu" | "native", Command>;

const CACHE = `${WORK}/cache`;
const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export const cached = (command: Command): Command => ({ ...command, env: { ...command.env, PASE_CACHE: CACHE } });

/** As the first run ever: the cache is empty, and is written. */
export const firstRun = (command: Command): Command => ({
  ...cached(command),
  before: () => rmSync(CACHE, { recursive: true, force: true }),
});

export function compare(title: string, rows: readonly { name: string; commands(): Peers }[]): void {
  if (rows.length === 0) return;
  printHeader(title, "workload", "first run", "second run", "qemu", "native", "first ÷ qemu", "second ÷ qemu");
  const ratios = rows.map(({ name, commands }) => {
    const { pase, ...peers } = commands();
    const figures = measure({ first: firstRun(pase), second: cached(pase), ...peers });
    if (Object.values(figures).some(({ answer }) => answer !== figures.native.answer))
      throw new Error(`the outputs of ${name} differ`);
    const row = [figures.first, figures.second].map(({ seconds }) => seconds / figures.qemu.seconds);
    printRow(name, ...Object.values(figures).map(describeFigure), ...row);
    return row;
  });
  const means = [0, 1].map((column) => geometricMean(ratios.map((row) => row[column])));
  printRow("**geometric mean**", "", "", "", "", ...means);
}
