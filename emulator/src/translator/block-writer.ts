import { conditionCode, HOLDS_BITS, slotValue, UNKNOWN_FORM } from "../codegen/condition.ts";
import { type Halting, type HostCall, MeaningWriter } from "../codegen/meaning-writer.ts";
import { Exit, Locate, numbered, SERVICES, STOPPED } from "../codegen/protocol.ts";
import type { Statement } from "../isa/statement.ts";
import { isClosed, pushMirrored } from "../memory/access-code.ts";
import { accessOfSlot, halfSlot, offsetOfSlot, overlapping, SLOT_SIZE, Slot, View, vsrOf } from "../slots.ts";
import { FunctionWriter, type Label, Op } from "../wasm/function-writer.ts";
import { f32, f64, i32 } from "../wasm/operators.ts";
import { f64x2, ofDoubles } from "../wasm/simd.ts";
import { type I32, type I64, isConstant, Kind, Value } from "../wasm/value.ts";
import { type Care, Check } from "./care.ts";
import { baseOf, baseRegisterOf, displacementOf } from "./decoded.ts";
import type { Block } from "./discovery.ts";
import { Knowledge, type Window } from "./knowledge.ts";
import { windowAhead } from "./windows.ts";

/** The functions of a module of units: the core's services, then these two, then the units. */
export const Service = numbered(SERVICES);
/** Units leave through forwarders in their own module, since V8 ties up registers for a call to an import. */
export const Forwarder = numbered({ enter: 0, jump: 0, finishReturn: 0 }, Object.keys(SERVICES).length);

/** A unit's parameters, and its first local, which holds an address while that is checked. */
export const ENTERED_AT = new Value(Kind.local, "i64", 0);
export const DEPTH = new Value(Kind.local, "i32", 1);
const CHECKED = new Value(Kind.local, "i64", 2);

const checkCode = new Map<number, Uint8Array>();
const conditionTrees = new Map<number, I32>();

/** The bytes of a check of `CHECKED`. There are few different ones, and very many of each. */
function checkBytes(bits: 32 | 64, span: number, write: boolean): Uint8Array {
  const key = 256 * span + bits + +write;
  let bytes = checkCode.get(key);
  if (!bytes) {
    const f = new FunctionWriter(0);
    f.push(isClosed(bits, CHECKED, span, write));
    bytes = f.out.bytes.slice();
    checkCode.set(key, bytes);
  }
  return bytes;
}

/**
 * Writes the instructions of a unit's blocks. Locals are a write-through cache of the registers: a written register is
 * stored before the next point where the unit may leave, so leaving costs no code but naming the address, and V8 keeps
 * no value alive for the sake of a fault.
 */
export abstract class BlockWriter extends MeaningWriter {
  protected readonly blocks: readonly Block[];
  protected readonly bits: 32 | 64;
  protected readonly upper: number;
  protected readonly care: Care;
  protected known = new Knowledge();
  /** The instruction being written: its address, its block, and its place there. */
  protected address = 0;
  protected blockIndex = 0;
  private indexInBlock = 0;
  /** Set while the instruction is in the glue that its block calls. */
  protected glue: Block | undefined;
  private readonly unstored: number[] = [];
  /** The slots that the loop being written keeps only in locals, and the block that stores them and leaves. */
  private carried: readonly number[] = [];
  private wayOut: Label = 0;
  private readonly locals = new Array<number>(View.end).fill(0);

  constructor(blocks: readonly Block[], bits: 32 | 64, upper: number, care: Care) {
    super(2, Service);
    this.blocks = blocks;
    this.bits = bits;
    this.upper = upper;
    this.care = care;
    this.declare(CHECKED.type);
  }

  protected writeBlock(blockIndex: number): void {
    const block = this.blocks[blockIndex];
    this.blockIndex = blockIndex;
    this.writeCode(block);
    this.glue = block.glue;
    if (this.glue) this.writeCode(this.glue);
    this.glue = undefined;
  }

  private writeCode({ start, code }: Block): void {
    for (let i = 0; i < code.length; i++) {
      this.indexInBlock = i;
      this.address = (start + 4 * i) | 0;
      this.instruction(code[i].statements);
    }
  }

  /** Brings the registers in memory up to date. */
  protected flush(): void {
    const { unstored } = this;
    for (let i = 0; i < unstored.length; i++) this.storeSlot(unstored[i]);
    unstored.length = 0;
  }

  private storeSlot(slot: number): void {
    this.opWith(Op.i32Const, 0);
    this.pushRegister(slot, undefined);
    this.memory(accessOfSlot(slot).store, offsetOfSlot(slot));
  }

  protected get isCarrying(): boolean {
    return this.carried.length > 0;
  }

  /** Until `stopCarrying`, these cached slots are not stored, and every way out but `leave` must call `storeCarried`. */
  protected startCarrying(slots: readonly number[]): void {
    this.carried = slots;
    this.wayOut = this.open(Op.block, "i64");
  }

  protected storeCarried(): void {
    for (const slot of this.carried) this.storeSlot(slot);
  }

  protected stopCarrying(): void {
    this.op(Op.unreachable);
    this.close();
    this.storeCarried();
    this.carried = [];
    this.tailCall(Forwarder.enter, DEPTH);
  }

  /** The host may also ask which instruction it is serving. */
  private flushForHost(): void {
    this.flush();
    this.storeCarried();
    this.opWith(Op.i32Const, 0);
    this.pushPc();
    this.memory(accessOfSlot(Slot.pc).store, Slot.pc * SLOT_SIZE);
  }

  /** Hands over to the core. Registers must have been flushed. */
  protected leave(address: number, exit: number, upper = this.upper): void {
    this.i64Const(address | exit, upper);
    if (this.isCarrying) this.branch(this.wayOut);
    else this.tailCall(Forwarder.enter, DEPTH);
  }

  /** Leaves if the top of the stack is not zero. */
  protected leaveIf(address: number, exit: number): void {
    this.seldom();
    this.open(Op.if);
    this.leave(address, exit);
    this.close();
  }

  protected checkWindow(window: Window, address: number, exit: number): void {
    this.flush();
    this.pushRegister(window.base, undefined);
    if (window.low !== 0) {
      this.i64Const(window.low, window.low >> 31);
      this.op(Op.i64Add);
    }
    this.check(window.high - window.low, window.write, address, exit);
    if (this.arms === 0) this.known.checked(window);
  }

  /** Checks `span` bytes from the address on the stack, which stays in `CHECKED`. */
  private check(span: number, write: boolean, address: number, exit: number): void {
    this.pop(CHECKED);
    this.out.all(checkBytes(this.bits, span, write));
    this.leaveIf(address, exit);
  }

  protected pushLocation(address: I64, size: number, write: boolean): number {
    const base = baseRegisterOf(address, this.bits);
    const check = this.care.checkOf(this.address, base, write);
    if (check === Check.bySlowPath) return this.pushLocationBySlowPath(address, size, write);
    if (base < 0) {
      this.flush();
      this.push(address);
      this.check(size, write, this.address, Exit.miss);
      return pushMirrored(this, CHECKED, 0, size);
    }
    const low = displacementOf(address, this.bits);
    if (!this.known.covers(base, low, low + size, write)) {
      const needed = { base, low, high: low + size, write };
      const isWide = check === Check.widely && this.arms === 0;
      const [blocks, first] = this.glue ? [[this.glue], 0] : [this.blocks, this.blockIndex];
      const window = isWide ? windowAhead(blocks, first, this.indexInBlock, needed, this.care) : needed;
      this.checkWindow(window, this.address, Exit.miss);
    }
    return pushMirrored(this, baseOf(address, this.bits) as I64, low, size);
  }

  private pushLocationBySlowPath(address: I64, size: number, write: boolean): number {
    const location = this.temporary("i32");
    this.flushForHost();
    this.call(Service.locate, address, i32.of(size | Locate.fromUnit | (write ? Locate.write : 0)));
    this.opWith(Op.localTee, location);
    this.op(Op.i32Eqz);
    this.leaveIf(this.address, Exit.miss);
    this.opWith(Op.localGet, location);
    return 0;
  }

  protected override pushRegister(slot: number, index: I32 | undefined): void {
    const form = this.constantForm(slot);
    if (index) {
      this.flush();
      super.pushRegister(slot, index);
    } else if (form !== undefined) this.i32Const(form);
    else if (this.known.isCached(slot)) this.opWith(Op.localGet, this.locals[slot]);
    else {
      if (slot < Slot.vsr) super.pushRegister(slot, undefined);
      else this.fetchVectorScalar(slot);
      if (this.arms > 0) return;
      this.opWith(Op.localTee, this.localOf(slot));
      this.known.cache(slot);
    }
  }

  /** Pushes a part or a view of a vector-scalar register that is not cached, from another that is if it can. */
  private fetchVectorScalar(slot: number): void {
    const n = vsrOf(slot);
    const [high, low] = [slotValue<"f64">(halfSlot(n, 0)), slotValue<"f64">(halfSlot(n, 1))];
    if (slot >= View.single) {
      this.flush();
      this.push(f64.ne(f64.promote(f32.demote(high)), high));
      this.leaveIf(this.address, Exit.speculation);
      this.push(f32.demote(high));
    } else if (slot >= View.vector && this.hasCachedHalf(n)) this.push(ofDoubles(low, high));
    else if (this.known.isCached(View.vector + n))
      this.push(f64x2.extract(slotValue(View.vector + n), slot - low.code));
    else super.pushRegister(slot, undefined);
  }

  private hasCachedHalf(n: number): boolean {
    return this.known.isCached(halfSlot(n, 0)) || this.known.isCached(halfSlot(n, 1));
  }

  private writeVectorScalar(slot: number, value: Value): void {
    const { known, unstored } = this;
    const n = vsrOf(slot);
    if (slot >= View.single) {
      const single = new Value(Kind.local, "f32", this.localOf(slot));
      this.set(single, value as Value<"f32">);
      this.writeVectorScalar(halfSlot(n, 0), f64.promote(single));
      if (this.arms === 0) known.cache(slot);
      return;
    }
    // Compilers move a scalar by moving its whole register.
    const source = slot >= View.vector && value.kind === Kind.register && !value.pinned ? vsrOf(value.code) : -1;
    if (source >= 0 && !known.isCached(value.code) && this.hasCachedHalf(source)) {
      for (const half of [0, 1] as const) this.writeVectorScalar(halfSlot(n, half), slotValue(halfSlot(source, half)));
      return;
    }
    if (slot < View.vector && unstored.includes(View.vector + n)) this.flush();
    this.writeSlot(slot, value);
    for (const other of overlapping(slot)) {
      known.uncache(other);
      if (unstored.includes(other)) unstored.splice(unstored.indexOf(other), 1);
    }
  }

  protected override writeRegister(slot: number, index: I32 | undefined, value: Value): void {
    if (index) {
      this.flush();
      super.writeRegister(slot, index, value);
      this.known = new Knowledge();
    } else if (slot < Slot.vsr) this.writeSlot(slot, value);
    else if (value.kind !== Kind.register || value.code !== slot || value.pinned) this.writeVectorScalar(slot, value);
  }

  private writeSlot(slot: number, value: Value): void {
    const { known } = this;
    const field = slot - Slot.conditionForm;
    const isForm = field >= 0 && field < 8;
    const isCarried = this.carried.includes(slot);
    if (this.arms > 0) {
      if (isCarried) {
        this.push(value);
        this.opWith(Op.localSet, this.localOf(slot));
      } else {
        super.writeRegister(slot, undefined, value);
        known.uncache(slot);
      }
      if (isForm) known.forms[field] = UNKNOWN_FORM;
      else if (slot < Slot.lr) known.moved(slot, -1, 0);
      return;
    }
    if (isForm && isConstant(value)) {
      if (known.forms[field] === value.low) return;
      known.forms[field] = value.low;
      known.uncache(slot);
    } else {
      if (value.kind === Kind.register && value.code === slot && !value.a && !value.pinned) return;
      this.push(value);
      this.opWith(Op.localSet, this.localOf(slot));
      known.cache(slot);
      if (isForm) known.forms[field] = value.code === Op.i32Shl ? HOLDS_BITS : UNKNOWN_FORM;
      else if (slot < Slot.lr) known.moved(slot, baseRegisterOf(value, this.bits), displacementOf(value, this.bits));
    }
    if (!isCarried && !this.unstored.includes(slot)) this.unstored.push(slot);
  }

  protected pushPc(): void {
    this.i64Const(this.address, this.upper);
  }

  protected pushCondition(field: I32, bit: I32 | undefined): void {
    const form = this.known.forms[field.low];
    const key = form * 64 + field.low * 8 + (bit ? bit.low : 4);
    let tree = conditionTrees.get(key);
    if (!tree) {
      tree = conditionCode(field, bit, form);
      conditionTrees.set(key, tree);
    }
    this.push(tree);
  }

  protected override conditional(statement: Extract<Statement, { kind: "when" }>): void {
    this.flush();
    super.conditional(statement);
  }

  /** The interpreter runs the instruction again, and either stops there or takes its exact form. */
  protected halt({ condition }: Halting): void {
    this.flush();
    this.push(condition);
    this.leaveIf(this.address, Exit.speculation);
  }

  protected override callRoutine(index: number, values: readonly I32[]): void {
    this.flush();
    super.callRoutine(index, values);
    this.known = new Knowledge();
  }

  protected hostCall({ index, intrinsic }: HostCall): void {
    this.flushForHost();
    this.call(Service.hostCall, index, intrinsic);
    this.op(Op.i32Eqz);
    this.seldom();
    this.open(Op.if);
    this.i64Const(STOPPED, 0);
    this.op(Op.return);
    this.close();
    this.known = new Knowledge();
  }

  /** Caches a slot or a view for the instruction at `user`, which is where the unit leaves if a view fails. */
  protected load(slot: number, user: number): void {
    if (this.known.isCached(slot)) return;
    const { address } = this;
    this.address = user;
    this.push(slotValue(slot));
    this.op(Op.drop);
    this.address = address;
  }

  private constantForm(slot: number): number | undefined {
    if (slot < Slot.conditionForm || slot >= Slot.conditionForm + 8) return undefined;
    const form = this.known.forms[slot - Slot.conditionForm];
    return form === UNKNOWN_FORM || form === HOLDS_BITS ? undefined : form;
  }

  private localOf(slot: number): number {
    this.locals[slot] ||= this.declare(accessOfSlot(slot).type);
    return this.locals[slot];
  }
}
