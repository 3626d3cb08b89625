/** LLVM as the judge of the disassembler. */
import { execFileSync, spawnSync } from "node:child_process";

const maxBuffer = 2 ** 30;

/** LLVM writes registers as bare numbers. */
export const inLlvmSyntax = (text: string): string =>
  text.replace(/(?<=[ (])(?:r|f|vs|v|cr)(\d+)\b/g, "$1").replace(/\s+/g, " ");

/** The word that each line assembles to, or undefined if LLVM refuses it. A branch's operand is its distance. */
export function assembleWithLlvm(lines: readonly string[]): (number | undefined)[] {
  const options = ["-triple=powerpc64-linux-gnu", "-mcpu=pwr8", "-show-encoding"];
  const input = `${lines.join("\n")}\n`;
  const { stdout, stderr } = spawnSync("llvm-mc-19", options, { input, encoding: "utf8", maxBuffer });
  const refused = new Set(Array.from(stderr.matchAll(/^<stdin>:(\d+):\d+: error/gm), ([, line]) => Number(line) - 1));
  const words = Array.from(stdout.matchAll(/encoding: \[(.*)\]/g), ([, bytes]) =>
    Number(`0x${bytes.replace(/,?0x/g, "")}`),
  );
  let next = 0;
  return lines.map((_, index) => (refused.has(index) ? undefined : words[next++]));
}

/** What llvm-objdump makes of each of these words, when word `i` lies at address `4 * i`. */
export function disassembleWithLlvm(words: readonly number[]): string[] {
  const bytes = Buffer.alloc(4 * words.length);
  for (const [index, word] of words.entries()) bytes.writeUInt32BE(word, 4 * index);
  const object = execFileSync("llvm-objcopy-19", ["-I", "binary", "-O", "elf64-powerpc", "-", "-"], {
    input: bytes,
    maxBuffer,
  });
  const options = ["-Dz", "-j", ".data", "--mcpu=pwr8", "--no-show-raw-insn", "--no-leading-addr", "-"];
  const listing = execFileSync("llvm-objdump-19", options, { input: object, encoding: "latin1", maxBuffer });
  return Array.from(listing.matchAll(/^ *\t(\S.*?)(?: <.*>)?$/gm), ([, text]) => text);
}
