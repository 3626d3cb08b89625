/**
 * The C functions that run inside WebAssembly. Each returns 1 when it is done, or 0, having changed
 * nothing, when it meets what it cannot do, such as a page that is not open for direct use; the host's own function then does the work.
 */
import { Status } from "../codegen/protocol.ts";
import { RN } from "../float/fpscr.ts";
import type { Intrinsic } from "../intrinsics.ts";
import { isClosed, mirrorCode } from "../memory/access-code.ts";
import { PAGE_SIZE } from "../memory/layout.ts";
import { halfSlot, SLOT_SIZE, Slot } from "../slots.ts";
import { ACCESS, type Access, hostLoad } from "../wasm/access.ts";
import { FunctionWriter, Op } from "../wasm/function-writer.ts";
import { f32, f64, i32, i64 } from "../wasm/operators.ts";
import { i8x16, v128 } from "../wasm/simd.ts";
import { type F64, type I32, type I64, type Input, select, type V128 } from "../wasm/value.ts";

const VECTOR = 16;
/** Trying a longer one at every place could take quadratic time. */
const LONGEST_NEEDLE = 32;
const LONGEST = 2 ** 31;
/** A long operation uses up the budget as a loop would: one tick for this many bytes, as a power of two. */
const BYTES_PER_TICK_BITS = 8;

class IntrinsicWriter extends FunctionWriter {
  private readonly bits: 32 | 64;

  constructor(bits: 32 | 64) {
    super(0);
    this.bits = bits;
  }

  argument(n: number): I64 {
    return this.local("i64", hostLoad(this.bits === 64 ? ACCESS.u64 : ACCESS.u32, 0, (Slot.gpr + 3 + n) * SLOT_SIZE));
  }

  result(value: Input<"i64">): void {
    this.store(ACCESS.u64, 0, (Slot.gpr + 3) * SLOT_SIZE, value);
  }

  /** A count of bytes to write, which must all exist. */
  length(n: number): I32 {
    const length = this.argument(n);
    this.giveUpIf(i64.geU(length, LONGEST));
    return this.local("i32", i32.wrap(length));
  }

  /** A limit on the bytes to look at, which may be far more than exist. */
  limit(n: number): I32 {
    const limit = this.argument(n);
    return this.local("i32", select(i64.ltU(limit, 2 ** 32 - VECTOR), i32.wrap(limit), -VECTOR));
  }

  /** The offset of the first byte for which `matches` sets a lane, given the bytes at each address; or `limit`. */
  scan(addresses: readonly I64[], limit: I32, matches: (...vectors: V128[]) => V128): I32 {
    const offset = this.local("i32", 0);
    const lanes = this.local("i32");
    const at = this.local("i64");
    const vectors = addresses.map(() => this.local("v128"));
    this.block((found) => {
      this.loop((next) => {
        this.branchIf(i32.geU(offset, limit), found);
        addresses.forEach((address, i) => {
          this.set(at, i64.add(address, i64.extendU(offset)));
          this.giveUpIf(isClosed(this.bits, at, VECTOR, false));
          this.set(vectors[i], hostLoad(ACCESS.v128, mirrorCode(at, VECTOR)));
        });
        this.set(lanes, i8x16.bitmask(matches(...vectors)));
        // The mirror puts the first byte in the last lane. With no lane set, this steps on by a whole vector.
        this.set(offset, i32.add(offset, i32.sub(i32.clz(lanes), 32 - VECTOR)));
        this.when(lanes, () => this.branch(found));
        this.branch(next);
      });
    });
    this.charge(offset);
    return this.local("i32", select(i32.ltU(offset, limit), offset, limit));
  }

  stringLength(address: I64): I32 {
    return this.scan([address], i32.of(-VECTOR), isZero);
  }

  after(address: I64, length: I32): I64 {
    return this.local("i64", i64.add(address, i64.extendU(length)));
  }

  /** Moves `at` on to the first `byte` or NUL, and gives which it found. */
  findOrEnd(at: I64, byte: I32): I32 {
    const offset = this.scan([at], i32.of(-VECTOR), (bytes) =>
      v128.or(i8x16.eq(bytes, i8x16.splat(byte)), isZero(bytes)),
    );
    this.set(at, i64.add(at, i64.extendU(offset)));
    return this.local("i32", this.byteAt(at, i32.of(0)));
  }

  /** Gives the address of the copy's NUL. */
  copyString(to: I64, from: I64): I64 {
    const length = this.stringLength(from);
    this.move(to, from, this.local("i32", i32.add(length, 1)));
    return this.after(to, length);
  }

  compare(limit: I32, stopsAtNul: boolean): void {
    const [a, b] = [this.argument(0), this.argument(1)];
    const offset = this.scan([a, b], limit, (x, y) =>
      stopsAtNul ? v128.or(i8x16.ne(x, y), isZero(x)) : i8x16.ne(x, y),
    );
    const difference = i32.sub(this.byteAt(a, offset), this.byteAt(b, offset));
    this.result(i64.extendS(select(i32.ltU(offset, limit), difference, 0)));
  }

  byteAt(address: I64, offset: I32): I32 {
    return hostLoad(ACCESS.byte, i32.sub(mirrorCode(address, 1), offset));
  }

  move(to: I64, from: I64, length: I32): void {
    const source = this.locateOpen(from, length, false);
    const target = this.locateOpen(to, length, true);
    this.bySize(length, Op.memoryCopy, [target, source, length], (how, count) => {
      const offsets = piecesOf(how, count, length);
      const pieces = offsets.map((offset) => this.local(how.type, hostLoad(how, i32.add(source, offset))));
      offsets.forEach((offset, i) => void this.store(how, i32.add(target, offset), 0, pieces[i]));
    });
  }

  fill(to: I64, byte: I32, length: I32): void {
    const target = this.locateOpen(to, length, true);
    const bytes = this.local("i64", i64.mul(i64.extendU(i32.and(byte, 0xff)), 0x0101_0101_0101_0101n));
    this.bySize(length, Op.memoryFill, [target, byte, length], (how, count) => {
      for (const offset of piecesOf(how, count, length)) {
        this.store(how, i32.add(target, offset), 0, how.type === "v128" ? i8x16.splat(byte) : bytes);
      }
    });
  }

  /** The bulk operators call into the engine, so short runs are covered by pieces that overlap instead. */
  private bySize(
    length: I32,
    bulk: number,
    operands: readonly I32[],
    short: (how: Access, count: number) => void,
  ): void {
    const classes = [
      [ACCESS.u8, 1],
      [ACCESS.u16, 1],
      [ACCESS.u32, 1],
      [ACCESS.u64, 1],
      [ACCESS.v128, 1],
      [ACCESS.v128, 2],
      [ACCESS.v128, 4],
    ] as const;
    this.block((done) => {
      this.branchIf(i32.eqz(length), done);
      for (const [how, count] of classes) {
        this.when(i32.leU(length, 2 * count * how.size), () => {
          short(how, count);
          this.branch(done);
        });
      }
      for (const operand of operands) this.push(operand);
      this.op(bulk);
      this.out.all(bulk === Op.memoryCopy ? [0, 0] : [0]);
      this.charge(length);
    });
  }

  /** Where a range begins in WebAssembly memory, once all of it is known to be open. */
  locateOpen(address: I64, length: I32, write: boolean): I32 {
    const [at, left] = [this.local("i64", address), this.local("i32", length)];
    this.loop((next) => {
      this.giveUpIf(isClosed(this.bits, at, select(i32.ltU(left, PAGE_SIZE), left, PAGE_SIZE), write));
      this.set(at, i64.add(at, PAGE_SIZE));
      this.set(left, i32.sub(left, PAGE_SIZE));
      this.branchIf(i32.gtS(left, 0), next);
    });
    return this.local("i32", mirrorCode(address, length));
  }

  /** A function of f1. The host sees to errno, to NaNs, to the other rounding modes and to the sticky flags. */
  calculate(operation: (x: F64) => F64): void {
    const first = halfSlot(1, 0) * SLOT_SIZE;
    const result = this.local("f64", operation(hostLoad(ACCESS.f64, 0, first)));
    this.giveUpIf(i32.eqz(f64.le(f64.abs(result), Number.MAX_VALUE)));
    this.giveUpIf(i32.and(hostLoad(ACCESS.word, 0, Slot.fpscr * SLOT_SIZE), RN));
    this.giveUpIf(hostLoad(ACCESS.word, 0, Status.keepsFloatStatus));
    this.store(ACCESS.f64, 0, first, result);
  }

  private charge(bytes: I32): void {
    const budget = hostLoad(ACCESS.word, 0, Slot.budget * SLOT_SIZE);
    this.store(ACCESS.word, 0, Slot.budget * SLOT_SIZE, i32.sub(budget, i32.shrU(bytes, BYTES_PER_TICK_BITS)));
  }

  giveUpIf(condition: I32): void {
    this.when(condition, () => this.return(i32.of(0)));
  }
}

const isZero = (bytes: V128): V128 => i8x16.eq(bytes, i8x16.splat(0));

/** The offsets of `count` pieces from each end of a run. */
function piecesOf({ size }: Access, count: number, length: I32): I32[] {
  return Array.from({ length: count }, (_, i) => [i32.of(i * size), i32.sub(length, (i + 1) * size)]).flat();
}

const BODIES: Record<Intrinsic, (f: IntrinsicWriter) => void> = {
  memmove: (f) => f.move(f.argument(0), f.argument(1), f.length(2)),
  memset: (f) => f.fill(f.argument(0), i32.wrap(f.argument(1)), f.length(2)),
  bzero: (f) => f.fill(f.argument(0), i32.of(0), f.length(1)),
  memcmp: (f) => f.compare(f.limit(2), false),
  strcmp: (f) => f.compare(i32.of(-VECTOR), true),
  strncmp: (f) => f.compare(f.limit(2), true),
  strlen: (f) => f.result(i64.extendU(f.stringLength(f.argument(0)))),
  strnlen: (f) => f.result(i64.extendU(f.scan([f.argument(0)], f.limit(1), isZero))),
  strcpy: (f) => f.copyString(f.argument(0), f.argument(1)),
  stpcpy: (f) => f.result(f.copyString(f.argument(0), f.argument(1))),
  strcat: (f) => {
    const to = f.argument(0);
    f.copyString(f.after(to, f.stringLength(to)), f.argument(1));
  },
  strncpy: (f) => {
    const [to, from, size] = [f.argument(0), f.argument(1), f.length(2)];
    const length = f.scan([from], size, isZero);
    f.locateOpen(to, size, true);
    f.move(to, from, length);
    f.fill(f.after(to, length), i32.of(0), f.local("i32", i32.sub(size, length)));
  },
  strrchr: (f) => {
    const [at, byte] = [f.argument(0), f.local("i32", i32.and(i32.wrap(f.argument(1)), 0xff))];
    const last = f.local("i64", 0);
    f.loop((next) => {
      const found = f.findOrEnd(at, byte);
      f.set(last, select(i32.eq(found, byte), at, last));
      f.set(at, i64.add(at, 1));
      f.branchIf(found, next);
    });
    f.result(last);
  },
  strstr: (f) => {
    const [at, needle] = [f.argument(0), f.argument(1)];
    const length = f.stringLength(needle);
    f.giveUpIf(i32.geU(i32.sub(length, 1), LONGEST_NEEDLE));
    const first = f.local("i32", f.byteAt(needle, i32.of(0)));
    f.block((done) =>
      f.loop((next) => {
        f.when(i32.eqz(f.findOrEnd(at, first)), () => {
          f.set(at, 0);
          f.branch(done);
        });
        f.branchIf(i32.eq(f.scan([at, needle], length, i8x16.ne), length), done);
        f.set(at, i64.add(at, 1));
        f.branch(next);
      }),
    );
    f.result(at);
  },
  memchr: (f) => {
    const [start, byte, limit] = [f.argument(0), i32.wrap(f.argument(1)), f.limit(2)];
    const offset = f.scan([start], limit, (bytes) => i8x16.eq(bytes, i8x16.splat(byte)));
    f.result(select(i32.ltU(offset, limit), i64.add(start, i64.extendU(offset)), 0));
  },
  strchr: (f) => {
    const [at, byte] = [f.argument(0), i32.and(i32.wrap(f.argument(1)), 0xff)];
    f.result(select(i32.eq(f.findOrEnd(at, byte), byte), at, 0));
  },
  sqrt: (f) => f.calculate(f64.sqrt),
  sqrtf: (f) => f.calculate((x) => f64.promote(f32.sqrt(f32.demote(x)))),
  fabs: (f) => f.calculate(f64.abs),
  floor: (f) => f.calculate(f64.floor),
  ceil: (f) => f.calculate(f64.ceil),
  trunc: (f) => f.calculate(f64.trunc),
};

export function intrinsicCode(name: Intrinsic, bits: 32 | 64): FunctionWriter {
  const f = new IntrinsicWriter(bits);
  BODIES[name](f);
  f.push(i32.of(1));
  return f;
}
