// Runs the tests of Go's standard library under the built `pase`. CI runs a sample.
//   npm run build && npx tsx scripts/go/run.ts [std | PACKAGE[:PATTERN]...]
import { PASE, printHeader, printRow } from "../bench/measure.ts";
import { standardPackages, testPackage } from "./package-tests.ts";

const PACKAGES = `strconv strings bytes sort math math/big fmt encoding/json compress/flate regexp hash/crc32
  crypto/sha256 crypto/aes sync sync/atomic context time archive/tar os os/exec os/signal path/filepath syscall
  net net/http`.split(/\s+/);

printHeader("Go's standard library", "package", "passed", "skipped by Go", "left out", "failed");
const remarks: string[] = [];
const words = process.argv.length > 2 ? process.argv.slice(2) : PACKAGES;
for (const word of words.flatMap((each) => (each === "std" ? standardPackages() : [each]))) {
  const [name, pattern] = word.split(":");
  const { passed, skipped, leftOut, failed, details } = testPackage(name, PASE, pattern);
  printRow(name, ...[passed, skipped, Object.keys(leftOut), failed].map(({ length }) => String(length)));
  remarks.push(...Object.entries(leftOut).map(([test, cause]) => `${name} ${test}: ${cause}`));
  if (failed.length === 0) continue;
  console.error(details);
  process.exitCode = 1;
}
console.log(`\n${remarks.join("\n")}`);
