/** Compiles the parts of libc that run as guest code. */
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { disassemble } from "@pase/emulator";
import { RunningThread } from "@pase/kernel";
import { findClang } from "@pase/toolchain";
import { RelocationType, SectionNumber, SectionType, StorageClass, XcoffFile } from "@pase/xcoff";
import type { Bits } from "../../packages/libc/src/declare/index.ts";
import { HEAP_CONSTANTS } from "../../packages/libc/src/heap/heap.ts";
import { LARGEST_MOVED } from "../../packages/libc/src/sorting/sorting.ts";
import { bufferConstants } from "../../packages/libc/src/stdio/buffer.ts";
import { jumpConstants } from "../../packages/libc/src/stdlib/jumps.ts";
import { MOST_KEYS } from "../../packages/libc/src/threads/keys.ts";
import { mutexCells } from "../../packages/libc/src/threads/mutexes.ts";
import { onceCells } from "../../packages/libc/src/threads/once.ts";
import { lockCells } from "../../packages/libc/src/threads/read-write-locks.ts";
import { INITIALIZER_BITS } from "../../packages/libc/src/threads/waiting.ts";
import { PROJECT } from "../toolchain/sysroot.ts";

/** Each C file, and the constants that it shares with TypeScript. */
const SOURCES: Record<string, (bits: Bits) => Record<string, number>> = {
  "heap/shortcuts.c": () => HEAP_CONSTANTS,
  "math/shortcuts.c": () => ({}),
  "sorting/routines.c": () => ({ LARGEST_MOVED }),
  "stdio/shortcuts.c": bufferConstants,
  "stdlib/shortcuts.c": jumpConstants,
  "string/shortcuts.c": () => ({}),
  "threads/shortcuts.c": () => ({
    ...mutexCells(),
    ...onceCells(),
    ...lockCells(),
    INITIALIZER_BITS,
    MOST_KEYS,
    RUNNING_TABLE: RunningThread.libraryData,
    RUNNING_ID: RunningThread.id,
    RUNNING_PROCESS: RunningThread.process,
    RUNNING_ERRNO: RunningThread.errnoAddress,
  }),
};

const FLAGS = "-O2 -mcpu=pwr4 -ffreestanding -fno-strict-aliasing -fno-unroll-loops -fno-function-sections".split(" ");
/** What shortcut.h writes where the loader wants 0, since a 0 starts the traceback table. */
const FALL_BACK = 1;

/** Falling back returns straight to the caller, so the code before it must leave the caller nothing to restore. */
function asShortcut(name: string, compiled: readonly number[]): number[] {
  const words = compiled.slice(0, compiled.indexOf(0));
  const owes = /^st[dw]u +r1,|^(?!st)\S+ +(r1[3-9]|r[23]\d|cr[2-4])\b/;
  const culprit = words.map((word) => disassemble(word).text).find((text) => owes.test(text));
  if (culprit) throw new Error(`${name} cannot fall back after ${culprit}`);
  return words.map((word) => (word === FALL_BACK ? 0 : word));
}

/** The files whose shortcuts change what threads share. */
const ATOMIC = /(stdio|threads)\/shortcuts\.c$/;
const [BRANCH, CONDITIONAL_BRANCH] = [18, 16];

/** Threads change at a backward branch, and the compiler may make one where the source has no loop. */
function requireAtomic(name: string, words: readonly number[]): void {
  const goesBack = (word: number): boolean =>
    word >>> 26 === BRANCH ? word << 6 < 0 : word >>> 26 === CONDITIONAL_BRANCH && word << 16 < 0;
  if (words.some(goesBack)) throw new Error(`${name} has a backward branch`);
}

/** The code of each external function. A static one goes with the external one before it. */
function functionsOf(source: string, bits: Bits, constants: Record<string, number>): Map<string, string> {
  const target = `--target=${bits === 32 ? "powerpc" : "powerpc64"}-ibm-aix`;
  const defines = Object.entries(constants).map(([name, value]) => `-D${name}=0x${value.toString(16)}`);
  const object = new XcoffFile(
    execFileSync(findClang(process.env), [target, ...FLAGS, ...defines, "-c", "-o", "-", source]),
  );
  const text = object.section(SectionType.text);
  if (text === undefined) throw new Error(`${source} has no code`);
  const needsOutside = object.symbols.some(({ sectionNumber }) => sectionNumber === SectionNumber.undefined);
  if (needsOutside || object.relocations(text).some(({ type }) => type !== RelocationType.RBR)) {
    throw new Error(`${source} needs data or a function of another file`);
  }
  const entries = object.symbols.filter(
    ({ name, storageClass }) => name[0] === "." && storageClass === StorageClass.external,
  );
  return new Map(
    entries.map(({ name, value }, index) => {
      const bytes = Buffer.from(text.contents.subarray(value, entries[index + 1]?.value));
      const compiled = Array.from({ length: bytes.length / 4 }, (_, n) => bytes.readUInt32BE(4 * n));
      const words = source.endsWith("shortcuts.c") ? asShortcut(name, compiled) : compiled;
      if (ATOMIC.test(source)) requireAtomic(name, words);
      return [name.slice(1), words.map((word) => word.toString(16).padStart(8, "0")).join("")];
    }),
  );
}

/** The text of each generated module, by its path. */
export function guestCodeModules(): Map<string, string> {
  return new Map(
    Object.entries(SOURCES).map(([name, constants]) => {
      const source = join(PROJECT, "packages/libc/src", name);
      const [narrow, wide] = ([32, 64] as const).map((bits) => functionsOf(source, bits, constants(bits)));
      const constantsText = Array.from(
        wide,
        ([key, code]) => `export const ${key} = {\n  32: "${narrow.get(key)}",\n  64: "${code}",\n};\n`,
      );
      const banner = `// Compiled from ${name} by scripts/libc/generate-guest-code.ts.\n`;
      return [source.replace(/\.c$/, ".generated.ts"), [banner, ...constantsText].join("\n")];
    }),
  );
}
