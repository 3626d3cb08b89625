/** Runs location expressions, which say where a variable is: section 2.6 of the DWARF standard. */
import { FormatError, ifIntact, Region } from "../region.ts";
import { Cursor } from "./cursor.ts";

/** The state of one stack frame. A member gives undefined for what it cannot know. */
export interface FrameState {
  /** 0 to 31 are the general registers, and 32 to 63 the floating-point ones. */
  register(number: number): bigint | undefined;
  /** The stack pointer as it was on entry to the function. */
  callerStack(): bigint | undefined;
  read(address: bigint, size: number): bigint | undefined;
  /** Where a link address has gone. */
  relocate(linkAddress: number): bigint | undefined;
}

export type Place =
  | { readonly kind: "memory"; readonly address: bigint }
  | { readonly kind: "register"; readonly number: number }
  | { readonly kind: "constant"; readonly value: bigint }
  | { readonly kind: "nowhere" };

export type Location = Place | { readonly kind: "pieces"; readonly pieces: readonly { place: Place; size: number }[] };

export const NOWHERE: Place = { kind: "nowhere" };

/** DW_OP_ */
// biome-ignore format: a table
const Op = {
  address: 0x03, load: 0x06, firstConstant: 0x08, lastConstant: 0x0f, unsigned: 0x10, signed: 0x11, duplicate: 0x12,
  swap: 0x16, negate: 0x1f, not: 0x20, addConstant: 0x23, literal: 0x30, register: 0x50, based: 0x70, anyRegister: 0x90,
  frameBased: 0x91, anyBased: 0x92, piece: 0x93, loadSized: 0x94, callerStack: 0x9c, implicit: 0x9e, isValue: 0x9f,
};
const FAMILY_SIZE = 32;
const shiftCount = (count: bigint): bigint => (count > 64n ? 64n : count);
const BINARY: Record<number, (left: bigint, right: bigint, bits: number) => bigint> = {
  26: (left, right) => left & right,
  28: (left, right) => left - right,
  30: (left, right) => left * right,
  33: (left, right) => left | right,
  34: (left, right) => left + right,
  36: (left, right) => left << shiftCount(right),
  37: (left, right) => left >> shiftCount(right),
  38: (left, right, bits) => BigInt.asIntN(bits, left) >> shiftCount(right),
  39: (left, right) => left ^ right,
};

function known(value: bigint | undefined): bigint {
  if (value === undefined) throw new FormatError("a location depends on what is not known");
  return value;
}

class Evaluation {
  readonly #cursor: Cursor;
  readonly #addressSize: number;
  readonly #state: FrameState;
  readonly #frameBase: () => bigint | undefined;
  readonly #stack: bigint[] = [];
  #place: Place | undefined;

  constructor(code: Uint8Array, addressSize: number, state: FrameState, frameBase: () => bigint | undefined) {
    this.#cursor = new Cursor(new Region(code, "a location"));
    this.#addressSize = addressSize;
    this.#state = state;
    this.#frameBase = frameBase;
  }

  run(): Location {
    const pieces: { place: Place; size: number }[] = [];
    while (!this.#cursor.done) {
      const op = this.#cursor.integer(1);
      if (op === Op.piece) pieces.push({ place: this.#takePlace(), size: this.#cursor.leb128() });
      else if (!this.#namesPlace(op)) this.#stack.push(BigInt.asUintN(8 * this.#addressSize, this.#compute(op)));
    }
    return pieces.length > 0 ? { kind: "pieces", pieces } : this.#takePlace();
  }

  #takePlace(): Place {
    const [place, address] = [this.#place, this.#stack.pop()];
    this.#place = undefined;
    return place ?? (address === undefined ? NOWHERE : { kind: "memory", address });
  }

  #pop(): bigint {
    return known(this.#stack.pop());
  }

  #namesPlace(op: number): boolean {
    const cursor = this.#cursor;
    if (op >= Op.register && op < Op.based) this.#place = { kind: "register", number: op - Op.register };
    else if (op === Op.anyRegister) this.#place = { kind: "register", number: cursor.leb128() };
    else if (op === Op.isValue) this.#place = { kind: "constant", value: this.#pop() };
    else if (op === Op.implicit) this.#place = { kind: "constant", value: cursor.bigInteger(cursor.leb128()) };
    else return false;
    return true;
  }

  #compute(op: number): bigint {
    const [cursor, state] = [this.#cursor, this.#state];
    const based = (base: bigint | undefined): bigint => known(base) + cursor.bigLeb128(true);
    if (op >= Op.literal && op < Op.register) return BigInt(op - Op.literal);
    if (op >= Op.based && op < Op.based + FAMILY_SIZE) return based(state.register(op - Op.based));
    if (op >= Op.firstConstant && op <= Op.lastConstant) {
      const size = 1 << ((op - Op.firstConstant) >> 1);
      return op & 1 ? BigInt.asIntN(8 * size, cursor.bigInteger(size)) : cursor.bigInteger(size);
    }
    if (op in BINARY) {
      const right = this.#pop();
      return BINARY[op](this.#pop(), right, 8 * this.#addressSize);
    }
    // biome-ignore format: a table
    switch (op) {
      case Op.address:     return known(state.relocate(cursor.integer(this.#addressSize)));
      case Op.load:        return known(state.read(this.#pop(), this.#addressSize));
      case Op.loadSized:   return known(state.read(this.#pop(), cursor.integer(1)));
      case Op.unsigned:    return cursor.bigLeb128();
      case Op.signed:      return cursor.bigLeb128(true);
      case Op.duplicate:   return known(this.#stack.at(-1));
      case Op.swap:        return known(this.#stack.splice(-2, 1)[0]);
      case Op.negate:      return -this.#pop();
      case Op.not:         return ~this.#pop();
      case Op.addConstant: return this.#pop() + cursor.bigLeb128();
      case Op.frameBased:  return based(this.#frameBase());
      case Op.anyBased:    return based(state.register(cursor.leb128()));
      case Op.callerStack: return known(state.callerStack());
    }
    throw new FormatError(`a location has the operation ${op}`);
  }
}

/** An expression that is damaged, or that needs what is not known, leads nowhere. */
export function evaluateLocation(
  code: Uint8Array,
  addressSize: number,
  state: FrameState,
  frameBase: () => bigint | undefined = () => undefined,
): Location {
  if (addressSize !== 4 && addressSize !== 8) return NOWHERE;
  return ifIntact(() => [new Evaluation(code, addressSize, state, frameBase).run()])[0] ?? NOWHERE;
}
