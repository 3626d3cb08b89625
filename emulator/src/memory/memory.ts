import { type Address, AddressSpace, FOLD } from "./address-space.ts";
import { Page } from "./backing.ts";
import { MemoryFault } from "./faults.ts";
import { MIRROR, mirrored, PAGE_BITS, PAGE_SIZE } from "./layout.ts";

/** Below this many bytes, a plain loop beats setting up anything faster. */
const SHORT = 128;
/** From this many, the engine's own copy and reversal are about twice as fast as a loop over words. */
const LONG = 1024;
/** The part of a place in WebAssembly memory that is its offset in its view. */
const IN_VIEW = 0x7fff_ffff;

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
  private readonly lowerView = this.backing.view;
  private readonly upperView = new DataView(this.backing.bytes.buffer, IN_VIEW + 1);
  private readonly bytes = this.backing.bytes;

  u8(address: Address): number {
    const at = this.locate(address, 1, Page.reads);
    return this.viewOf(at).getUint8(at & IN_VIEW);
  }
  i8(address: Address): number {
    const at = this.locate(address, 1, Page.reads);
    return this.viewOf(at).getInt8(at & IN_VIEW);
  }
  u16(address: Address): number {
    const at = this.locate(address, 2, Page.reads);
    return this.viewOf(at).getUint16(at & IN_VIEW, true);
  }
  i16(address: Address): number {
    const at = this.locate(address, 2, Page.reads);
    return this.viewOf(at).getInt16(at & IN_VIEW, true);
  }
  u32(address: Address): number {
    const at = this.locate(address, 4, Page.reads);
    return this.viewOf(at).getUint32(at & IN_VIEW, true);
  }
  i32(address: Address): number {
    const at = this.locate(address, 4, Page.reads);
    return this.viewOf(at).getInt32(at & IN_VIEW, true);
  }
  u64(address: Address): bigint {
    const at = this.locate(address, 8, Page.reads);
    return this.viewOf(at).getBigUint64(at & IN_VIEW, true);
  }
  i64(address: Address): bigint {
    const at = this.locate(address, 8, Page.reads);
    return this.viewOf(at).getBigInt64(at & IN_VIEW, true);
  }
  f32(address: Address): number {
    const at = this.locate(address, 4, Page.reads);
    return this.viewOf(at).getFloat32(at & IN_VIEW, true);
  }
  f64(address: Address): number {
    const at = this.locate(address, 8, Page.reads);
    return this.viewOf(at).getFloat64(at & IN_VIEW, true);
  }

  setU8(address: Address, value: number): void {
    const at = this.locate(address, 1, Page.writes);
    this.viewOf(at).setUint8(at & IN_VIEW, value);
  }
  setU16(address: Address, value: number): void {
    const at = this.locate(address, 2, Page.writes);
    this.viewOf(at).setUint16(at & IN_VIEW, value, true);
  }
  setU32(address: Address, value: number): void {
    const at = this.locate(address, 4, Page.writes);
    this.viewOf(at).setInt32(at & IN_VIEW, value, true);
  }
  setU64(address: Address, value: bigint): void {
    const at = this.locate(address, 8, Page.writes);
    this.viewOf(at).setBigUint64(at & IN_VIEW, value, true);
  }
  setF32(address: Address, value: number): void {
    const at = this.locate(address, 4, Page.writes);
    this.viewOf(at).setFloat32(at & IN_VIEW, value, true);
  }
  setF64(address: Address, value: number): void {
    const at = this.locate(address, 8, Page.writes);
    this.viewOf(at).setFloat64(at & IN_VIEW, value, true);
  }

  pointer(address: Address): Address {
    if (this.bits === 32) return this.u32(address);
    const place = this.locate(address, 8, Page.reads);
    const view = this.viewOf(place);
    const at = place & IN_VIEW;
    return this.fold(view.getInt32(at + 4, true), view.getInt32(at, true));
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
    const place = this.locate(address, 8, Page.reads);
    const view = this.viewOf(place);
    const at = place & IN_VIEW;
    return view.getUint32(at + 4, true) * FOLD + view.getUint32(at, true);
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
      const sourcePlace = this.locate(from, length, Page.reads);
      const targetPlace = this.locate(to, length, Page.writes);
      const source = this.viewOf(sourcePlace);
      const target = this.viewOf(targetPlace);
      const fromAt = sourcePlace & IN_VIEW;
      const toAt = targetPlace & IN_VIEW;
      let done = 0;
      for (; done + 4 <= length; done += 4) target.setInt32(toAt + done, source.getInt32(fromAt + done, true), true);
      for (; done < length; done++) target.setUint8(toAt + done, source.getUint8(fromAt + done));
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
    for (let offset = 0; offset < limit; ) {
      const run = Math.min(limit - offset, PAGE_SIZE - ((address + offset) & (PAGE_SIZE - 1)));
      const place = this.locate(address + offset, run, Page.reads);
      const view = this.viewOf(place);
      const first = (place & IN_VIEW) + run - 1;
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
    for (let offset = 0; offset < length; ) {
      const furthest = Math.max((a + offset) & (PAGE_SIZE - 1), (b + offset) & (PAGE_SIZE - 1));
      const run = Math.min(length - offset, PAGE_SIZE - furthest);
      const leftPlace = this.locate(a + offset, run, Page.reads);
      const rightPlace = this.locate(b + offset, run, Page.reads);
      const left = this.viewOf(leftPlace);
      const right = this.viewOf(rightPlace);
      for (let i = 0; i < run; i++) {
        const at = run - 1 - i;
        const difference = left.getUint8((leftPlace & IN_VIEW) + at) - right.getUint8((rightPlace & IN_VIEW) + at);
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
    const place = this.locate(address, 8, Page.writes);
    const view = this.viewOf(place);
    const at = place & IN_VIEW;
    view.setInt32(at, low, true);
    view.setInt32(at + 4, high, true);
  }

  /**
   * Node 24 stops optimising a `DataView` access once it meets an offset of 2 GiB, so each half of memory has a view. The
   * lower one runs to the end, for a value that straddles the two.
   */
  private viewOf(place: number): DataView {
    return place < 0 ? this.upperView : this.lowerView;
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
