import { type Benchmark, describeFigure, geometricMean, measure, printHeader, printRow } from "./measure.ts";
import { workloads } from "./workloads.ts";

const TITLES = { integer: "Integer C and Go", float: "Floating-point C", library: "Library-heavy C" };

export const benchmark: Benchmark = (wanted) => {
  for (const [kind, title] of Object.entries(TITLES)) {
    const chosen = workloads().filter((workload) => workload.kind === kind && wanted(workload.name));
    if (chosen.length === 0) continue;
    printHeader(title, "workload", "pase", "qemu", "native", "÷ qemu", "÷ native");
    const ratios = chosen.map(({ name, commands }) => {
      const { pase, qemu, native } = measure(commands());
      if (pase.answer !== qemu.answer || pase.answer !== native.answer)
        throw new Error(`the outputs of ${name} differ`);
      const row = [pase.seconds / qemu.seconds, pase.seconds / native.seconds];
      printRow(name, ...[pase, qemu, native].map(describeFigure), ...row);
      return row;
    });
    printRow(
      "**geometric mean**",
      "",
      "",
      "",
      ...[0, 1].map((column) => geometricMean(ratios.map((row) => row[column]))),
    );
  }
};
