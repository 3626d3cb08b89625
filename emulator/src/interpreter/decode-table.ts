/** The table by which the interpreter finds a word's handler: by primary opcode, then by the bits that matter under it. */
import { candidates, EXTENDED_BITS, instructionsWithPrimary } from "../isa/decode.ts";
import type { Instruction } from "../isa/instruction.ts";
import { Area } from "../memory/layout.ts";
import { ACCESS, hostLoad } from "../wasm/access.ts";
import { i32 } from "../wasm/operators.ts";
import type { I32 } from "../wasm/value.ts";

const PRIMARIES = 64;
/** Each primary opcode has two halfwords: the mask of its extended opcodes, and where their handler numbers begin. */
const HEADER_HALFWORDS = 2 * PRIMARIES;

export interface DecodeTable {
  readonly bytes: Uint8Array;
  /** By handler number, the instructions that a word may be. */
  readonly groups: readonly (readonly Instruction[])[];
}

/** Handler 0 is for words that are no instruction. The groups that `comesFirst` are numbered next. */
export function decodeTable(comesFirst: (group: readonly Instruction[]) => boolean): DecodeTable {
  const halfwords = new Array<number>(HEADER_HALFWORDS);
  const groups: (readonly Instruction[])[] = [[]];
  const numbers = new Map([["", 0]]);
  for (let primary = 0; primary < PRIMARIES; primary++) {
    const entries = instructionsWithPrimary(primary);
    const mask = entries.reduce((all, { encoding }) => all | encoding.mask, 0) & EXTENDED_BITS;
    halfwords[2 * primary] = mask;
    halfwords[2 * primary + 1] = halfwords.length;
    for (let extended = 0; extended <= mask; extended++) {
      const group = candidates((primary << 26) | extended);
      const key = group.map((entry) => `${primary}/${entries.indexOf(entry)}`).join();
      if (!numbers.has(key)) numbers.set(key, groups.push(group) - 1);
      halfwords.push(numbers.get(key) as number);
    }
  }
  const sorted = groups.toSorted((a, b) => +comesFirst(b) - +comesFirst(a));
  const renumbered = halfwords.map((halfword, i) =>
    i < HEADER_HALFWORDS ? halfword : sorted.indexOf(groups[halfword]),
  );
  return { bytes: Uint8Array.from(renumbered.flatMap((halfword) => [halfword & 0xff, halfword >> 8])), groups: sorted };
}

export function handlerNumberCode(word: I32): I32 {
  const header = i32.shl(i32.shrU(word, 26), 2);
  const extended = i32.and(word, hostLoad(ACCESS.half, header, Area.decodeTable));
  const index = i32.add(hostLoad(ACCESS.half, header, Area.decodeTable + 2), extended);
  return hostLoad(ACCESS.half, i32.shl(index, 1), Area.decodeTable);
}
