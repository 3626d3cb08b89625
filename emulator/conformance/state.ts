/** The user-mode state of a processor and a window of its memory, as the big-endian record that `driver.S` reads. */

/** Byte offsets. Registers of the width of the mode have 8-byte slots. */
export const FIELD = {
  GPR: 0,
  PC: 256,
  LR: 264,
  CTR: 272,
  /** The address of a memory fault. */
  ADDRESS: 280,
  CR: 288,
  XER: 292,
  VRSAVE: 296,
  /** The Linux number of the signal that ended the run. */
  SIGNAL: 300,
  FPSCR: 308,
  VSCR: 316,
  VSR: 320,
} as const;

export const REGISTERS_SIZE = FIELD.VSR + 64 * 16;

export const Signal = { illegal: 4, trap: 5, bus: 7, float: 8, segmentation: 11 } as const;

export class State {
  readonly bytes: Uint8Array;
  readonly view: DataView;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  static blank(windowSize: number): State {
    return new State(new Uint8Array(REGISTERS_SIZE + windowSize));
  }

  clone(): State {
    return new State(new Uint8Array(this.bytes));
  }

  get window(): Uint8Array {
    return this.bytes.subarray(REGISTERS_SIZE);
  }

  word(offset: number): number {
    return this.view.getUint32(offset);
  }

  setWord(offset: number, value: number): void {
    this.view.setUint32(offset, value);
  }

  doubleword(offset: number): bigint {
    return this.view.getBigUint64(offset);
  }

  setDoubleword(offset: number, value: bigint): void {
    this.view.setBigUint64(offset, value);
  }

  gpr(n: number): bigint {
    return this.doubleword(FIELD.GPR + 8 * n);
  }

  setGpr(n: number, value: bigint): void {
    this.setDoubleword(FIELD.GPR + 8 * n, value);
  }

  /** The bytes of a vector-scalar register, in place. */
  vsr(n: number): Uint8Array {
    return this.bytes.subarray(FIELD.VSR + 16 * n, FIELD.VSR + 16 * (n + 1));
  }

  setVsr(n: number, value: bigint): void {
    this.setQuadword(FIELD.VSR + 16 * n, value);
  }

  setWindowQuadword(offset: number, value: bigint): void {
    this.setQuadword(REGISTERS_SIZE + offset, value);
  }

  private setQuadword(offset: number, value: bigint): void {
    this.setDoubleword(offset, value >> 64n);
    this.setDoubleword(offset + 8, value);
  }

  hex({ offset, size }: Part): string {
    return Array.from(this.bytes.subarray(offset, offset + size), (byte) => byte.toString(16).padStart(2, "0")).join(
      "",
    );
  }
}

export interface Part {
  readonly name: string;
  readonly offset: number;
  readonly size: number;
}

/** The named parts of a state, for reports. */
export function partsOf(state: State): Part[] {
  const run = (count: number, start: number, size: number, name: (n: number) => string): Part[] =>
    Array.from({ length: count }, (_, n) => ({ name: name(n), offset: start + n * size, size }));
  const named = (size: number, ...names: (keyof typeof FIELD)[]): Part[] =>
    names.map((name) => ({ name: name.toLowerCase(), offset: FIELD[name], size }));
  return [
    ...run(32, FIELD.GPR, 8, (n) => `r${n}`),
    ...named(8, "PC", "LR", "CTR", "ADDRESS"),
    ...named(4, "CR", "XER", "VRSAVE", "SIGNAL", "FPSCR", "VSCR"),
    ...run(64, FIELD.VSR, 16, (n) => `vs${n}`),
    ...run(state.window.length / 16, REGISTERS_SIZE, 16, (n) => `window+${n * 16}`),
  ];
}
