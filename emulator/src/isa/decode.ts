// Routines are numbered as they load, and the interpreter is built ahead of time, so the table must set the order.
import "./table.ts";
import type { Instruction } from "./instruction.ts";
import { missingFacility } from "./missing.ts";
import { INSTRUCTIONS } from "./table.ts";

/** Extended opcodes all lie in a word's last eleven bits. */
export const EXTENDED_BITS = 0x7ff;
const KEY_BITS = (63 << 26) | EXTENDED_BITS;

let byPrimary: Instruction[][] | undefined;
const byKey = new Map<number, Instruction[]>();

export function instructionsWithPrimary(primary: number): readonly Instruction[] {
  if (!byPrimary) {
    byPrimary = Array.from({ length: 64 }, () => []);
    for (const entry of INSTRUCTIONS) byPrimary[entry.encoding.pattern >>> 26].push(entry);
  }
  return byPrimary[primary];
}

/** The entries that a word's opcodes allow: nearly always one, or none. */
export function candidates(word: number): readonly Instruction[] {
  const all = instructionsWithPrimary(word >>> 26);
  if (all.length < 2) return all;
  const key = word & KEY_BITS;
  let found = byKey.get(key);
  if (!found) {
    found = all.filter(({ encoding: { mask, pattern } }) => ((word ^ pattern) & mask & KEY_BITS) === 0);
    byKey.set(key, found);
  }
  return found;
}

export function decode(word: number): Instruction | undefined {
  return candidates(word).find(({ encoding }) => (word & encoding.mask) === encoding.pattern);
}

/** Why a word stopped the processor as illegal. */
export function whyIllegal(word: number): string {
  if (decode(word)) return "an invalid form of an instruction";
  const facility = missingFacility(word);
  return facility
    ? `${facility}, which this emulator does not have`
    : "not a POWER8 instruction that a program may use";
}
