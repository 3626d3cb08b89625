/** Compares the end of a case on the emulator with its end on QEMU. */
import { EXCEPTIONS, FEX, FI, FPRF, FR, FX, VX } from "../src/float/fpscr.ts";
import { FIELD, partsOf, Signal, State } from "./state.ts";

/** The bits of a state that a comparison leaves out. */
export class Ignored {
  readonly mask: State;

  constructor(windowSize: number) {
    this.mask = State.blank(windowSize);
  }

  bytes(offset: number, count: number): void {
    this.mask.bytes.fill(0xff, offset, offset + count);
  }

  bits(offset: number, bits: number): void {
    this.mask.setWord(offset, this.mask.word(offset) | bits);
  }

  fpscr(bits: number): void {
    this.bits(FIELD.FPSCR, bits);
  }

  crField(field: number, bits = 15): void {
    this.bits(FIELD.CR, bits << (28 - 4 * field));
  }

  gpr(n: number, count = 8): void {
    this.bytes(FIELD.GPR + 8 * n, count);
  }

  vsr(n: number, first = 0, count = 16): void {
    this.bytes(FIELD.VSR + 16 * n + first, count);
  }

  everything(): void {
    this.bytes(0, this.mask.bytes.length);
  }

  /** What a 32-bit QEMU does not have. */
  beyondClassic(): void {
    for (let n = 0; n < 32; n++) {
      this.gpr(n, 4);
      this.vsr(n, 8, 8);
    }
    for (const offset of [FIELD.PC, FIELD.LR, FIELD.CTR, FIELD.ADDRESS]) this.bytes(offset, 4);
  }

  /** What a process does not keep until it shows an interest. */
  floatStatus(): void {
    this.fpscr(FX | FEX | VX | EXCEPTIONS | FR | FI | FPRF);
  }

  /** The words of a state that carry nothing, given how it ended. */
  unused(end: State): void {
    this.bytes(FIELD.FPSCR - 4, 4);
    this.bytes(FIELD.VSCR - 4, 4);
    if (end.word(FIELD.SIGNAL) !== Signal.segmentation) this.bytes(FIELD.ADDRESS, 8);
  }
}

/** A line for each part that differs. */
export function differences(start: State, expected: State, actual: State, { mask }: Ignored): string[] {
  const differs = (from: number, to: number): boolean => {
    for (let at = from; at < to; at += 4) if ((expected.word(at) ^ actual.word(at)) & ~mask.word(at)) return true;
    return false;
  };
  if (!differs(0, mask.bytes.length)) return [];
  return partsOf(start)
    .filter(({ offset, size }) => differs(offset, offset + size))
    .map((part) => `${part.name}: ${start.hex(part)} became ${actual.hex(part)}, not ${expected.hex(part)}`);
}
