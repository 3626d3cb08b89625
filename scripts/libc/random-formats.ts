/** Seeded trials of printf, scanf and strtod. The cases are made by fixtures/libc/random-formats.c. */
import { type Bits, fixture, type Workshop } from "../testing/guest.ts";

const SOURCE = fixture("libc/random-formats.c");
const flags = ["-fno-builtin", "-w"];
/** The fuzzer may get little of a busy machine. */
const timeout = 600_000;
const SHOWN_DIFFERENCES = 10;

/** Gives what went wrong: lines that differ from the native build's, and a failure on nonsense. */
export async function tryFormats(workshop: Workshop, bits: Bits, seed: number, count: number): Promise<string[]> {
  const program = workshop.build(SOURCE, bits, flags);
  const args = ["valid", String(seed), String(count)];
  const expected = workshop.runNative(SOURCE, { flags, args }).stdout.split("\n");
  const valid = await workshop.run(program, { args, timeout });
  if (valid.exitCode !== 0) return [`valid formats ended with status ${valid.exitCode}: ${valid.stderr}`];
  const actual = valid.stdout.split("\n");
  const differences = expected.flatMap((line, index) =>
    line === actual[index] ? [] : `${line}, but got ${actual[index]}`,
  );
  const wild = await workshop.run(program, { args: args.with(0, "wild"), maxMemory: 2 ** 30, timeout });
  return [
    ...(expected.length > count ? [] : ["the native build stopped early"]),
    ...differences.slice(0, SHOWN_DIFFERENCES),
    ...(wild.stdout === "done\n" ? [] : [`wild formats ended with status ${wild.exitCode}: ${wild.stderr}`]),
  ];
}
