/** Compiles the few libc routines that run as guest code. Usage: npx tsx scripts/generate-guest-routines.ts */
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { RelocationType, SectionNumber, SectionType, XcoffFile } from "@pase/xcoff";

const FOLDER = fileURLToPath(new URL("../packages/libc/src/sorting/", import.meta.url));
const ROUTINES = { mergeSort: "merge-sort.c", binarySearch: "binary-search.c" };
const CLANG = process.env.PASE_CLANG ?? "clang-19";
const FLAGS = ["-O2", "-mcpu=pwr4", "-fno-builtin", "-fno-unroll-loops", "-fno-function-sections", "-c", "-o", "-"];

/** The text of a file whose first function is its entry, and which refers to nothing outside itself. */
function wordsOf(source: string, target: string): string {
  const object = new XcoffFile(execFileSync(CLANG, [`--target=${target}`, ...FLAGS, FOLDER + source]));
  const text = object.section(SectionType.text);
  if (text === undefined) throw new Error(`${source} has no code`);
  const needsOutside = object.symbols.some(({ sectionNumber }) => sectionNumber === SectionNumber.undefined);
  if (needsOutside || object.relocations(text).some(({ type }) => type !== RelocationType.RBR)) {
    throw new Error(`${source} needs data or a function of another file`);
  }
  const bytes = Buffer.from(text.contents);
  const words = Array.from(
    { length: bytes.length / 4 },
    (_, index) => `0x${bytes.readUInt32BE(4 * index).toString(16)},`,
  );
  return `[\n${words.join(" ").replace(/(.{1,112},)(?: |$)/g, "    $1\n")}  ]`;
}

const routines = Object.entries(ROUTINES).map(
  ([name, source]) =>
    `/** ${source} */\nexport const ${name} = {\n  32: ${wordsOf(source, "powerpc-ibm-aix")},\n  64: ${wordsOf(source, "powerpc64-ibm-aix")},\n};\n`,
);
writeFileSync(
  `${FOLDER}routines.generated.ts`,
  ["// Made by scripts/generate-guest-routines.ts.\n", ...routines].join("\n"),
);
