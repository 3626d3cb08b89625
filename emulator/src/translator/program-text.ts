import type { Address } from "../memory/address-space.ts";
import { Page } from "../memory/backing.ts";
import { mirrored, PAGE_BITS, PAGE_SIZE } from "../memory/layout.ts";
import type { Memory } from "../memory/memory.ts";
import type { UnitCode } from "./unit-code.ts";

const SAMPLES = 1024;

/** A process's code, as the translator reads it. Addresses are an upper word, and a low word as a signed number. */
export class ProgramText {
  private readonly memory: Memory;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  /** Code is translated only from pages that are open for reading, and not from the last word before the fold. */
  wordAt(upper: number, address: number): number | undefined {
    const { states, uppers, view } = this.memory.backing;
    const page = address >>> PAGE_BITS;
    const isOpen = states[page] & Page.reads && uppers[page] === upper && (address | 0) !== -4;
    return isOpen ? view.getInt32(mirrored(address, 4), true) : undefined;
  }

  /** Whether a unit was made from the same words, at the same addresses. */
  matches({ upper, spans, words }: UnitCode): boolean {
    for (let span = 0, index = 0; span < spans.length; span += 2) {
      for (let i = 0; i < spans[span + 1]; i++)
        if (this.wordAt(upper, spans[span] + 4 * i) !== words[index++]) return false;
    }
    return true;
  }

  /** A digest of a sample of the mapping that holds an address. Programs that share one only share a place in the cache. */
  nameAround(address: Address): string {
    const { first, end, upper } = this.memory.regionAt(address) ?? { first: 0, end: 0, upper: 0 };
    const step = ((end - first) * PAGE_SIZE) / SAMPLES;
    let digest = 0;
    for (let i = 0; i < SAMPLES; i++)
      digest =
        Math.imul(digest ^ (digest >>> 15), 0x2c1b_3c6d) ^ (this.wordAt(upper, first * PAGE_SIZE + i * step) ?? 0);
    return [end - first, digest >>> 0].map((number) => number.toString(16)).join("-");
  }
}
