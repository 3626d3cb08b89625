// Fuzzes printf, scanf and strtod for longer than the tests do.
//   npx tsx scripts/fuzz/run-formats.ts [SECONDS] [FIRST_SEED]
import { tryFormats } from "../libc/random-formats.ts";
import { WIDTHS, Workshop } from "../testing/guest.ts";

const CASES_A_SEED = 20_000;

const [seconds = "600", firstSeed = "0"] = process.argv.slice(2);
const end = Date.now() + Number(seconds) * 1000;
const workshop = new Workshop();
let seed = Number(firstSeed);
for (; Date.now() < end; seed++) {
  for (const fault of await tryFormats(workshop, WIDTHS[seed % 2], seed, CASES_A_SEED)) {
    console.error(`seed ${seed}: ${fault}`);
    process.exitCode = 1;
  }
}
workshop.remove();
console.log(`${(seed - Number(firstSeed)) * CASES_A_SEED} valid formats, and as many wild ones`);
