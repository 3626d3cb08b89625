/** What is fuzzed of the readers of binary files. Each must take a damaged file, or refuse it with its own error. */
import { readFileSync } from "node:fs";
import { defaultLinkOptions, link, ToolchainError } from "@pase/toolchain";
import {
  FormatError,
  FunctionIndex,
  LineTable,
  readArchive,
  SectionType,
  type Width,
  whyNotRunnable,
  writeArchive,
  XcoffFile,
} from "@pase/xcoff";
import { Listing } from "../../packages/cli/src/inspect/listing.ts";
import { structureOf } from "../../packages/cli/src/inspect/structure.ts";
import { mutate, type Random, seeded } from "./mutate.ts";

const fixtures = new Map<string, Uint8Array>();

function fixture(name: string): Uint8Array {
  const bytes = fixtures.get(name) ?? readFileSync(new URL(`../../fixtures/linker/${name}`, import.meta.url));
  fixtures.set(name, bytes);
  return bytes;
}

const gnuMember = (name: string, body: string): string =>
  `${name.padEnd(48)}${String(body.length).padEnd(10)}\`\n${body}`;
const GNU_ARCHIVE = new TextEncoder().encode(
  `!<arch>\n${gnuMember("//", "a_very_long_name.o/\n")}${gnuMember("/0", "text")}${gnuMember("#1/4", "b.o\0text")}`,
);

function readEverything(bytes: Uint8Array): void {
  whyNotRunnable(bytes);
  const file = new XcoffFile(bytes);
  new FunctionIndex(file).describe(file.auxiliary?.textStart ?? 0);
  file.loader?.forEachRelocation(() => {});
  file.offeredNames();
  for (const section of file.sections) file.relocations(section);
}

const input = (bytes: Uint8Array) => ({ name: "input", libraryName: "input", bytes });

function linkAndRead(width: Width, random: Random, ...files: Uint8Array[]): Uint8Array {
  const options = {
    ...defaultLinkOptions(width),
    allowUndefined: true,
    shared: random(2) === 0,
    runtimeLinking: random(4) === 0,
  };
  const output = link({ inputs: files.map(input), options });
  try {
    readEverything(output);
  } catch (cause) {
    throw new Error("the linker wrote a file that cannot be read", { cause });
  }
  return output;
}

export const TARGETS: Record<string, (width: Width, random: Random) => void> = {
  xcoff: (width, random) => readEverything(mutate(fixture(random(2) ? `program${width}` : `main${width}.o`), random)),
  inspect: (width, random) => {
    const file = new XcoffFile(mutate(fixture(random(2) ? `program${width}` : `main${width}.o`), random));
    structureOf(file);
    Array.from(new Listing(file).all());
  },
  archive: (_, random) => writeArchive(readArchive(mutate(random(2) ? fixture("libcounter.a") : GNU_ARCHIVE, random))),
  dwarf: (width, random) => {
    const program = fixture(`program${width}`);
    const sections = new XcoffFile(program).sections.filter(({ type }) => type === SectionType.dwarf);
    const { offset, size } = sections[random(sections.length)];
    new LineTable(new XcoffFile(mutate(program, random, offset, offset + size))).startsOf("main.c", random(30));
  },
  linker: (width, random) => {
    const [main, counter] = [fixture(`main${width}.o`), fixture(`counter${width}.o`)];
    const cases = [
      () => [mutate(main, random), counter],
      () => [main, mutate(counter, random)],
      () => [main, mutate(fixture("libcounter.a"), random)],
      () => [
        main,
        mutate(
          linkAndRead(width, () => 0, counter),
          random,
        ),
      ],
    ];
    linkAndRead(width, random, ...cases[random(cases.length)]());
  },
};

/** Says whether the damaged file was accepted. Anything that it throws is a fault. */
export function tryCase(target: string, seed: number): boolean {
  const random = seeded(seed);
  try {
    TARGETS[target](seed % 2 ? 32 : 64, random);
    return true;
  } catch (error) {
    const expected = target === "linker" ? ToolchainError : FormatError;
    if (error instanceof expected) return false;
    throw new Error(`${target}, seed ${seed}: ${error}`, { cause: error });
  }
}
