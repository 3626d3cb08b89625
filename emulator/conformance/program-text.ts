/** A program being written, with labels. */
import { assemble } from "../src/isa/encode.ts";

export interface Label {
  /** In bytes from the start of the program. */
  offset: number;
}

export const newLabel = (): Label => ({ offset: Number.NaN });

export class ProgramText {
  /** Words that refer to labels are made at the end. */
  private readonly items: (number | ((here: number) => number))[] = [];

  word(item: number | ((here: number) => number)): void {
    this.items.push(item);
  }

  op(mnemonic: string, ...operands: number[]): void {
    this.word(assemble(mnemonic, ...operands));
  }

  mark(label = newLabel()): Label {
    label.offset = 4 * this.items.length;
    return label;
  }

  jump(target: Label, links = false): void {
    this.word((here) => assemble("b", target.offset - here, +links));
  }

  branch(bo: number, bi: number, target: Label): void {
    this.word((here) => assemble("bc", bo, bi, target.offset - here));
  }

  /** `base` is the register that holds the address of the program. */
  addressOf(register: number, base: number, label: Label): void {
    this.word(() => assemble("addi", register, base, label.offset));
  }

  finish(): number[] {
    return this.items.map((item, index) => (typeof item === "number" ? item : item(4 * index)));
  }
}
