import type { Benchmark } from "./measure.ts";
import { compare } from "./peers.ts";
import { workloads } from "./workloads.ts";

const TITLES = { integer: "Integer C and Go", float: "Floating-point C", library: "Library-heavy C" };

export const benchmark: Benchmark = (wanted) => {
  for (const [kind, title] of Object.entries(TITLES))
    compare(
      title,
      workloads().filter((workload) => workload.kind === kind && wanted(workload.name)),
    );
};
