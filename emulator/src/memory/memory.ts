import { type Address, AddressSpace, FOLD } from "./address-space.ts";
import { Page } from "./backing.ts";
import { MemoryFault } from "./faults.ts";
import { MIRROR, mirrored, PAGE_BITS, PAGE_SIZE } from "./layout.ts";

/** Below this many bytes, a plain loop beats setting up anything faster. */
const SHORT = 128;
/** From this many, the engine's own copy and reversal are about twice as fast as a loop over words. */
const LONG = 1024;

/** Copies bytes so that the last comes first, which is how they cross the mirror in either direction. */
function copyReversed(to: Uint8Array, toStart: number, from: Uint8Array, fromStart: number, length: number): void {
  if (length >= LONG) {
    const target = to.subarray(toStart, toStart + length);
    target.set(from.subarray(fromStart, fromStart + length));
    target.reverse();
    return;
  }
  let done = 0;
  if (length >= SHORT) {
    const target = new DataView(to.buffer, to.byteOffset + toStart, length);
    const source = new DataView(from.buffer, from.byteOffset + fromStart, length);
    for (const last = length - 4; done <= last; done += 4) target.setInt32(done, source.getInt32(last - done, true));
  }
  for (const last = fromStart + length - 1; done < length; done++) to[toStart + done] = from[last - done];
}

/** A process's memory as host code uses it. Every access is checked, and throws `MemoryFault` where the guest's would. */
export class Memory extends AddressSpace {
  private readonly view = this.backing.view;
  private readonly bytes = this.backing.bytes;

  u8(address: Address): number {
    return this.view.getUint8(this.locate(address, 1, Page.reads) >>> 0);
  }
  i8(address: Address): number {
    return this.view.getInt8(this.locate(address, 1, Page.reads) >>> 0);
  }
  u16(address: Address): number {
    return this.view.getUint16(this.locate(address, 2, Page.reads) >>> 0, true);
  }
  i16(address: Address): number {
    return this.view.getInt16(this.locate(address, 2, Page.reads) >>> 0, true);
  }
  u32(address: Address): number {
    return this.view.getUint32(this.locate(address, 4, Page.reads) >>> 0, true);
  }
  i32(address: Address): number {
    return this.view.getInt32(this.locate(address, 4, Page.reads) >>> 0, true);
  }
  u64(address: Address): bigint {
    return this.view.getBigUint64(this.locate(address, 8, Page.reads) >>> 0, true);
  }
  i64(address: Address): bigint {
    return this.view.getBigInt64(this.locate(address, 8, Page.reads) >>> 0, true);
  }
  f32(address: Address): number {
    return this.view.getFloat32(this.locate(address, 4, Page.reads) >>> 0, true);
  }
  f64(address: Address): number {
    return this.view.getFloat64(this.locate(address, 8, Page.reads) >>> 0, true);
  }

  setU8(address: Address, value: number): void {
    this.view.setUint8(this.locate(address, 1, Page.writes) >>> 0, value);
  }
  setU16(address: Address, value: number): void {
    this.view.setUint16(this.locate(address, 2, Page.writes) >>> 0, value, true);
  }
  setU32(address: Address, value: number): void {
    this.view.setInt32(this.locate(address, 4, Page.writes) >>> 0, value, true);
  }
  setU64(address: Address, value: bigint): void {
    this.view.setBigUint64(this.locate(address, 8, Page.writes) >>> 0, value, true);
  }
  setF32(address: Address, value: number): void {
    this.view.setFloat32(this.locate(address, 4, Page.writes) >>> 0, value, true);
  }
  setF64(address: Address, value: number): void {
    this.view.setFloat64(this.locate(address, 8, Page.writes) >>> 0, value, true);
  }

  pointer(address: Address): Address {
    if (this.bits === 32) return this.u32(address);
    const at = this.locate(address, 8, Page.reads) >>> 0;
    return this.fold(this.view.getInt32(at + 4, true), this.view.getInt32(at, true));
  }
  setPointer(address: Address, target: Address): void {
    if (this.bits === 32) this.setU32(address, target);
    else this.setWords(address, this.upperWord(target), target);
  }

  /** A pointer-sized integer, unsigned. */
  word(address: Address): bigint {
    return this.bits === 32 ? BigInt(this.u32(address)) : this.u64(address);
  }
  setWord(address: Address, value: bigint): void {
    if (this.bits === 32) this.setU32(address, Number(BigInt.asUintN(32, value)));
    else this.setU64(address, value);
  }

  /** A pointer-sized integer, unsigned, as the nearest number. */
  size(address: Address): number {
    if (this.bits === 32) return this.u32(address);
    const at = this.locate(address, 8, Page.reads) >>> 0;
    return this.view.getUint32(at + 4, true) * FOLD + this.view.getUint32(at, true);
  }
  /** Takes negative numbers too. */
  setSize(address: Address, value: number): void {
    if (this.bits === 32) this.setU32(address, value);
    else this.setWords(address, Math.floor(value / FOLD), value);
  }

  read(address: Address, length: number): Uint8Array {
    const at = this.locateRange(address, length, Page.reads);
    return this.bytesAt(at, length);
  }
  /** Fills `length` bytes of `into` from `offset`, with no allocation. */
  readInto(address: Address, into: Uint8Array, offset: number, length: number): void {
    copyReversed(into, offset, this.bytes, this.locateRange(address, length, Page.reads), length);
  }
  write(address: Address, bytes: Uint8Array, offset = 0, length = bytes.length - offset): void {
    copyReversed(this.bytes, this.locateRange(address, length, Page.writes), bytes, offset, length);
  }

  /** Copies as `memmove` does. */
  copy(to: Address, from: Address, length: number): void {
    if (length > 0 && length < SHORT && Math.abs(to - from) >= length) {
      const { view } = this;
      const source = this.locate(from, length, Page.reads) >>> 0;
      const target = this.locate(to, length, Page.writes) >>> 0;
      let done = 0;
      for (; done + 4 <= length; done += 4) view.setInt32(target + done, view.getInt32(source + done, true), true);
      for (; done < length; done++) view.setUint8(target + done, view.getUint8(source + done));
      return;
    }
    const source = this.locateRange(from, length, Page.reads);
    this.bytes.copyWithin(this.locateRange(to, length, Page.writes), source, source + length);
  }
  /**
   * Copies whole words forward, putting each halfword through a table of 65,536 entries, and stops before a word with
   * a negative one. Returns how many bytes it copied.
   */
  translate(to: Address, from: Address, length: number, table: Int32Array): number {
    const { buffer } = this.bytes;
    const source = new DataView(buffer, this.locateRange(from, length, Page.reads), length);
    const target = new DataView(buffer, this.locateRange(to, length, Page.writes), length);
    let at = length - 4;
    for (; at >= 0; at -= 4) {
      const word = source.getInt32(at, true);
      const high = table[word >>> 16];
      const low = table[word & 0xffff];
      if ((high | low) < 0) break;
      target.setInt32(at, (high << 16) | low, true);
    }
    return length - 4 - at;
  }
  fill(address: Address, byte: number, length: number): void {
    const at = this.locateRange(address, length, Page.writes);
    this.bytes.fill(byte, at, at + length);
  }

  /** The offset of the first `byte` within `limit` bytes, or -1. Touches no page beyond the one where it is found. */
  indexOf(address: Address, byte: number, limit: number): number {
    const { view } = this;
    for (let offset = 0; offset < limit; ) {
      const run = Math.min(limit - offset, PAGE_SIZE - ((address + offset) & (PAGE_SIZE - 1)));
      const first = (this.locate(address + offset, run, Page.reads) >>> 0) + run - 1;
      for (let i = 0; i < run; i++) if (view.getUint8(first - i) === byte) return offset + i;
      offset += run;
    }
    return -1;
  }

  /** The bytes before the first NUL, but no more than `limit`. */
  cString(address: Address, limit = FOLD): Uint8Array {
    const length = this.indexOf(address, 0, limit);
    return this.read(address, length < 0 ? limit : length);
  }

  /** The difference between the first bytes that differ, as `memcmp` gives. Touches no page beyond them. */
  compare(a: Address, b: Address, length: number): number {
    const { view } = this;
    for (let offset = 0; offset < length; ) {
      const furthest = Math.max((a + offset) & (PAGE_SIZE - 1), (b + offset) & (PAGE_SIZE - 1));
      const run = Math.min(length - offset, PAGE_SIZE - furthest);
      const left = (this.locate(a + offset, run, Page.reads) >>> 0) + run - 1;
      const right = (this.locate(b + offset, run, Page.reads) >>> 0) + run - 1;
      for (let i = 0; i < run; i++) {
        const difference = view.getUint8(left - i) - view.getUint8(right - i);
        if (difference !== 0) return difference;
      }
      offset += run;
    }
    return 0;
  }

  /** Reads mapped memory whatever its protection, and tells no watcher. */
  peek(address: Address, length: number): Uint8Array {
    this.requireMapped(address, length, false);
    return this.bytesAt(mirrored(address, length), length);
  }
  /** Writes mapped memory whatever its protection, and tells no watcher. */
  poke(address: Address, bytes: Uint8Array): void {
    this.requireMapped(address, bytes.length, true);
    this.commit(address, bytes.length, true);
    copyReversed(this.bytes, mirrored(address, bytes.length), bytes, 0, bytes.length);
  }

  /** A copy for the child of a `fork`, which costs in proportion to the committed pages. */
  clone(): Memory {
    const child = new Memory(this.bits);
    child.copyFrom(this);
    return child;
  }

  setWords(address: Address, high: number, low: number): void {
    const at = this.locate(address, 8, Page.writes) >>> 0;
    this.view.setInt32(at, low, true);
    this.view.setInt32(at + 4, high, true);
  }

  private bytesAt(at: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    copyReversed(bytes, 0, this.bytes, at, length);
    return bytes;
  }

  private requireMapped(address: Address, length: number, write: boolean): void {
    const refused = this.firstRefused(address, length, "none");
    if (refused !== undefined) throw new MemoryFault(this.valueOf(refused), write, false);
  }

  /** Where a run of bytes within one page, or a value of up to eight, lies in WebAssembly memory. It is signed, or V8 would allocate it. */
  private locate(address: Address, size: number, open: number): number {
    const low = address | 0;
    const isOpen =
      low >>> 0 === address && (low & (PAGE_SIZE - 1)) + size <= PAGE_SIZE && this.states[low >>> PAGE_BITS] & open;
    const isDirect = isOpen || (low >>> 0 === address && this.backing.isSpared(address, size));
    return isDirect ? (MIRROR - low - size) | 0 : this.locateRange(address, size, open) | 0;
  }

  private locateRange(address: Address, length: number, open: number): number {
    if (length === 0) return 0;
    let isOpen = address >= 0 && length > 0 && address + length <= FOLD;
    const last = (address + length - 1) >>> PAGE_BITS;
    for (let page = address >>> PAGE_BITS; isOpen && page <= last; page++) isOpen = (this.states[page] & open) !== 0;
    if (!isOpen) {
      this.check(address, length, open === Page.writes);
      this.prepare(address, length, open === Page.writes);
    }
    return mirrored(address, length);
  }
}
