// Calls the declared functions with more mixtures of bad arguments than the tests do.
//   npx tsx scripts/fuzz/run-bad-arguments.ts [MIXTURES_EACH] [SEED] [NAME_OR_HEADER_PATTERN]
import { tryBadArguments } from "../libc/bad-arguments.ts";
import { WIDTHS, Workshop } from "../testing/guest.ts";
import { declarations } from "../toolchain/sysroot.ts";

const [mixtures = "200", seed = "1", pattern = ""] = process.argv.slice(2);
const entries = declarations().filter(({ name, header }) => new RegExp(pattern).test(`${name} ${header}`));
const workshop = new Workshop();
try {
  for (const bits of WIDTHS) {
    const { functions, calls, faults } = await tryBadArguments(workshop, {
      bits,
      entries,
      mixtures: Number(mixtures),
      seed: Number(seed),
    });
    console.log(
      [`${bits}-bit: ${calls} calls of ${functions} functions, ${faults.length} faults`, ...faults].join("\n"),
    );
    if (faults.length > 0) process.exitCode = 1;
  }
} finally {
  workshop.remove();
}
