/** The few PowerPC instructions that the linker writes itself. */
import type { Width } from "@pase/xcoff";

const Opcode = { addi: 14, addis: 15, branch: 18, extended: 31, lwz: 32, stw: 36, ld: 58, std: 62 };
const Extended = { or: 444, mtspr: 467 };
const COUNT_REGISTER = 9;

export const STACK_POINTER = 1;
export const TOC_POINTER = 2;
/** Where a caller's frame keeps its TOC pointer during a call to another module. */
export const TOC_SAVE_OFFSET = { 32: 20, 64: 40 } as const;

const encode = (opcode: number, first: number, second: number, rest: number): number =>
  ((opcode << 26) | (first << 21) | (second << 16) | (rest & 0xffff)) >>> 0;

export const li = (to: number, value: number): number => encode(Opcode.addi, to, 0, value);
export const addis = (to: number, from: number, high: number): number => encode(Opcode.addis, to, from, high);
export const mr = (to: number, from: number): number =>
  encode(Opcode.extended, from, to, (from << 11) | (Extended.or << 1));
export const mtctr = (from: number): number => encode(Opcode.extended, from, COUNT_REGISTER, Extended.mtspr << 1);
export const stw = (from: number, offset: number, base: number): number => encode(Opcode.stw, from, base, offset);
export const loadPointer = (width: Width, to: number, offset: number, base: number): number =>
  encode(width === 32 ? Opcode.lwz : Opcode.ld, to, base, offset);
export const storePointer = (width: Width, from: number, offset: number, base: number): number =>
  encode(width === 32 ? Opcode.stw : Opcode.std, from, base, offset);
export const saveToc = (width: Width): number =>
  storePointer(width, TOC_POINTER, TOC_SAVE_OFFSET[width], STACK_POINTER);
export const restoreToc = (width: Width): number =>
  loadPointer(width, TOC_POINTER, TOC_SAVE_OFFSET[width], STACK_POINTER);

/** The branches have no target yet. */
export const B = 0x4800_0000;
export const BL = 0x4800_0001;
export const BLR = 0x4e80_0020;
export const BCTR = 0x4e80_0420;
export const BCTRL = 0x4e80_0421;
export const TRAP = 0x7fe0_0008;
export const NOP = 0x6000_0000;
/** What compilers leave after a call for the linker to replace: `nop`, or either of two older `cror`s. */
export const CALL_FILLERS: readonly number[] = [NOP, 0x4def_7b82, 0x4fff_fb82];

export const targetRegister = (instruction: number): number => (instruction >>> 21) & 31;
export const withBase = (instruction: number, base: number): number =>
  encode(instruction >>> 26, targetRegister(instruction), base, instruction);
/** Whether the instruction overwrites its target register, a general one, without reading it. */
export const loadsRegister = (instruction: number): boolean =>
  [Opcode.addi, Opcode.lwz, Opcode.ld].includes(instruction >>> 26);
