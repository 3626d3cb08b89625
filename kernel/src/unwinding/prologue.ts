/** Works out, from a function's instructions, how much of its stack frame exists at each of them. */
import { FIRST_PRESERVED, Register, STACK_FRAME } from "../process/convention.ts";

export interface FrameShape {
  /** How far r1 is below the caller's. It is NaN where only the back chain tells. */
  readonly size: number;
  /** Whether its return address is in its caller's frame. Otherwise it is still, or again, in LR. */
  readonly isLinkSaved: boolean;
  /** Where it has put its caller's registers, as offsets from the caller's r1. 32 and up are the floating-point ones. */
  readonly saved: ReadonlyMap<number, number>;
}

export const NO_FRAME: FrameShape = { size: 0, isLinkSaved: false, saved: new Map() };
export const WHOLE_FRAME: FrameShape = { size: Number.NaN, isLinkSaved: true, saved: new Map() };
export const FIRST_FLOAT_REGISTER = 32;

// biome-ignore format: a table
const Opcode = { addi: 14, bc: 16, b: 18, branchTo: 19, extended: 31, lwz: 32, stw: 36, stwu: 37, stmw: 47, stfd: 54, ld: 58, std: 62 };
const Extended = { bclr: 16, stdux: 181, stwux: 183, or: 444, bcctr: 528 };
const MOVE_TO_LINK = { mask: 0xfc1f_ffff, pattern: 0x7c08_03a6 };
const JUMP_TO_COUNT = 0x4e80_0420;
/** XL C jumps to a case through LR, with or without the hint that this is no return. LR then holds no return address. */
const JUMPS_TO_LINK = [0x4e80_0020, 0x4e80_0820];
const ALWAYS = 0b10100;
const LAST_REGISTER = 31;

const fieldsOf = (word: number) => ({
  opcode: word >>> 26,
  rt: (word >>> 21) & 31,
  ra: (word >>> 16) & 31,
  extended: (word >>> 1) & 1023,
  displacement: (word << 16) >> 16,
});

function isBranch(word: number): boolean {
  const { opcode, extended } = fieldsOf(word);
  const isThroughRegister = opcode === Opcode.branchTo && (extended === Extended.bclr || extended === Extended.bcctr);
  return opcode === Opcode.b || opcode === Opcode.bc || isThroughRegister;
}

export const isCallInstruction = (word: number): boolean => isBranch(word) && (word & 1) === 1;

function withSaves(shape: FrameShape, first: number, count: number, displacement: number): FrameShape {
  const offset = displacement - shape.size;
  if (first % FIRST_FLOAT_REGISTER < FIRST_PRESERVED || !(offset < 0) || shape.saved.has(first)) return shape;
  const saves = Array.from({ length: count }, (_, index): [number, number] => [first + index, offset + 4 * index]);
  return { ...shape, saved: new Map([...shape.saved, ...saves]) };
}

function shapeAfter(word: number, shape: FrameShape, savedLink: number): FrameShape {
  const { opcode, rt, ra, extended, displacement } = fieldsOf(word);
  const isStore = opcode === Opcode.std || opcode === Opcode.stw;
  const savesLink = isStore && rt === 0 && ra === Register.stack && displacement - shape.size === savedLink;
  if (savesLink) return { ...shape, isLinkSaved: true };
  // Start-up code makes calls from a frame that it was given.
  if (isCallInstruction(word)) return { ...shape, isLinkSaved: true, size: shape.size || Number.NaN };
  if ((word & MOVE_TO_LINK.mask) === MOVE_TO_LINK.pattern) return { ...shape, isLinkSaved: false };
  if (opcode === Opcode.addi && rt === Register.stack) return { ...shape, size: 0 };
  if (ra !== Register.stack) return shape;
  if (opcode === Opcode.stwu || (opcode === Opcode.std && word & 1))
    return { ...shape, size: shape.size - (displacement & ~3) };
  if (opcode === Opcode.extended && (extended === Extended.stdux || extended === Extended.stwux))
    return { ...shape, size: Number.NaN };
  const isLoad = opcode === Opcode.ld || opcode === Opcode.lwz;
  if ((isLoad && rt === Register.stack) || (opcode === Opcode.extended && extended === Extended.or))
    return { ...shape, size: 0 };
  if (isStore) return withSaves(shape, rt, 1, displacement);
  if (opcode === Opcode.stmw) return withSaves(shape, rt, LAST_REGISTER + 1 - rt, displacement);
  return opcode === Opcode.stfd ? withSaves(shape, FIRST_FLOAT_REGISTER + rt, 1, displacement) : shape;
}

/** The instructions that may come next, as distances. A jump through a register has none that can be told. */
function successors(word: number): number[] {
  const { opcode, rt: condition, displacement } = fieldsOf(word);
  if (!isBranch(word)) return [1];
  if (opcode === Opcode.b) return [(word << 6) >> 8];
  const next = (condition & ALWAYS) === ALWAYS ? [] : [1];
  return opcode === Opcode.bc ? [...next, displacement >> 2] : next;
}

/** The shape before each instruction. Compilers may set up a frame on only some paths, so this follows the branches. */
export function frameShapes(code: Uint8Array, bits: 32 | 64): FrameShape[] {
  const view = new DataView(code.buffer, code.byteOffset, code.length);
  const count = code.length >> 2;
  const shapes = new Array<FrameShape>(count);
  let atJump = NO_FRAME;
  for (let start = 0; start < count; start++) {
    // Code that no branch names is a case of a switch, and begins as the jump through the table left things.
    const pending: [number, FrameShape][] = [[start, atJump]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [index, arriving] = next;
      if (index < 0 || index >= count || shapes[index]) continue;
      const word = view.getUint32(4 * index);
      const isJumpToLink = JUMPS_TO_LINK.includes(word) && arriving.size !== 0;
      const shape = isJumpToLink ? { ...arriving, isLinkSaved: true } : arriving;
      shapes[index] = shape;
      if (isJumpToLink || (word === JUMP_TO_COUNT && shape.size !== 0)) atJump = shape;
      const after = shapeAfter(word, shape, STACK_FRAME[bits].savedLink);
      // A call may never return, and then what follows it belongs to another path, so that is tried last.
      if (isCallInstruction(word)) pending.unshift([index + 1, after]);
      else for (const distance of successors(word)) pending.push([index + distance, after]);
    }
  }
  return shapes;
}
