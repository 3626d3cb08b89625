/** A batch of test programs and the states that they start from, with the address space that both sides give them. */
import { FIELD, type State } from "./state.ts";

export const PAGE_SIZE = 4096;
/** Two writable pages. One read-only page of zeros follows them, and nothing else is mapped nearby. */
export const DATA_SIZE = 2 * PAGE_SIZE;

/** `trap`, which ends every program. */
export const END = 0x7fe00008;

export interface Layout {
  readonly code: bigint;
  readonly data: bigint;
  /** The part of the data pages that states carry. Programs keep their stores inside it. */
  readonly window: bigint;
  readonly windowSize: number;
}

/** A layout whose window is centred on the boundary between the two writable pages. */
export function layoutFor(addressBits: 32 | 64, windowSize: number): Layout {
  const high = addressBits === 64 ? 1n << 32n : 0n;
  const data = high + 0x3000_0000n;
  return { code: high + 0x2000_0000n, data, window: data + BigInt(PAGE_SIZE - windowSize / 2), windowSize };
}

/** Words left free before each program, in which the QEMU driver loads its last registers. */
export const PREAMBLE_WORDS = 4;

export class Batch {
  readonly layout: Layout;
  readonly code: number[] = [];
  /** The index in `code` of each program's first word. */
  readonly entries: number[] = [];
  readonly states: State[] = [];

  constructor(layout: Layout) {
    this.layout = layout;
  }

  /** Where the next program will start. */
  get nextEntry(): bigint {
    return this.layout.code + BigInt(4 * (this.code.length + PREAMBLE_WORDS));
  }

  /** Adds a program that runs once from each state. Code that changes itself stays changed for the later ones. */
  add(program: readonly number[], states: readonly State[]): void {
    for (const state of states) {
      state.setDoubleword(FIELD.PC, this.nextEntry);
      this.states.push(state);
    }
    for (let i = 0; i < PREAMBLE_WORDS; i++) this.code.push(END);
    this.entries.push(this.code.length);
    this.code.push(...program, END);
  }

  /** The code as whole pages. */
  image(): Uint8Array {
    const bytes = new Uint8Array(Math.ceil((4 * this.code.length) / PAGE_SIZE) * PAGE_SIZE);
    const view = new DataView(bytes.buffer);
    for (const [index, word] of this.code.entries()) view.setUint32(4 * index, word);
    return bytes;
  }
}
