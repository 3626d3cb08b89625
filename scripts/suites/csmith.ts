/** Random programs from csmith, which print a checksum of their variables. QEMU's run of a Linux build is the oracle. */
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Width } from "@pase/xcoff";
import { inScratchFolder, paseCc, WIDTHS } from "../toolchain/compile.ts";
import { cached, guestObject, linuxProgram } from "./cache.ts";
import { type Case, compare, leftOut, runGuest, type Verdict } from "./suite.ts";

const LEVELS = ["-O0", "-O2"];
const FLAGS = ["-w", "-I/usr/include/csmith"];
const ORACLES = {
  32: { emulator: "qemu-ppc", target: "powerpc-linux-gnu" },
  64: { emulator: "qemu-ppc64", target: "powerpc64-linux-gnu" },
};
/** About one program in eight never ends. The others take a few milliseconds of the processor. */
const ORACLE_SECONDS = 2;

export function csmithCases(seeds: readonly number[]): Case[] {
  return seeds.flatMap((seed) =>
    WIDTHS.flatMap((width) =>
      LEVELS.map((level) => ({ name: `seed ${seed} -m${width} ${level}`, judge: () => judge(seed, width, level) })),
    ),
  );
}

function generate(seed: number): string {
  return cached(`csmith-${seed}.c`, [], (path) => {
    // csmith leaves a file in the folder where it runs.
    inScratchFolder((cwd) =>
      writeFileSync(path, execFileSync("csmith", ["--seed", String(seed)], { cwd, maxBuffer: 2 ** 28 })),
    );
  });
}

/** Empty if the program does not end. */
function expectedOutput(source: string, width: Width): string {
  const { emulator, target } = ORACLES[width];
  const answer = cached("checksum", [source, emulator], (path) => {
    const program = linuxProgram([source], [...FLAGS, `--target=${target}`, "-static"]);
    const { status, signal, stdout } = spawnSync("sh", [
      "-c",
      `ulimit -c 0; ulimit -t ${ORACLE_SECONDS}; exec ${emulator} "$0"`,
      program,
    ]);
    if (status !== 0 && signal !== "SIGKILL" && signal !== "SIGXCPU")
      throw new Error(`${emulator} failed on ${source}`);
    writeFileSync(path, stdout);
  });
  return readFileSync(answer, "utf8");
}

async function judge(seed: number, width: Width, level: string): Promise<Verdict> {
  const source = generate(seed);
  const expected = expectedOutput(source, width);
  if (expected === "") return leftOut("it does not end under QEMU");
  return inScratchFolder(async (folder) => {
    const program = join(folder, "random");
    paseCc([`-m${width}`, guestObject(source, [...FLAGS, `-m${width}`, level]), "-o", program]);
    return compare(await runGuest(program), expected);
  });
}
