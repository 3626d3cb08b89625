/** Vector loads and stores, which ignore the low bits of their address, and moves to and from VSCR. */
import { ACCESS } from "../../wasm/access.ts";
import { i32, i64 } from "../../wasm/operators.ts";
import { i8x16, i32x4, i64x2 } from "../../wasm/simd.ts";
import type { I32, I64, V128 } from "../../wasm/value.ts";
import type { FieldName } from "../fields.ts";
import { VX, withBits, X } from "../forms.ts";
import { type Instruction, instruction } from "../instruction.ts";
import type { Transfer } from "../load-store.ts";
import { bytes, repeated, Vscr } from "./elements.ts";

const indexed = (mnemonic: string, opcode: number, moved: FieldName, transfer: Transfer): Instruction =>
  instruction(mnemonic, X(31, opcode), [moved, "ra0", "rb"], (cpu, fields) =>
    transfer(cpu, fields[moved], cpu.indexed(fields.ra0, fields.rb)),
  );

const offsetOf = (address: I64): I32 => i32.and(i32.wrap(address), 15);
const countingFrom = (first: I32): V128 =>
  i8x16.add(
    bytes((index) => index),
    i8x16.splat(first),
  );

const load: Transfer = (cpu, n, address) => cpu.setVr(n, cpu.load(ACCESS.v128, i64.and(address, -16)));
const store: Transfer = (cpu, n, address) => cpu.store(ACCESS.v128, i64.and(address, -16), cpu.vr(n));

const storeElement =
  (how: typeof ACCESS.u8): Transfer =>
  (cpu, n, address) => {
    const aligned = i64.and(address, -how.size);
    const lanes = i8x16.add(
      bytes((index) => 15 - index),
      i8x16.splat(i32.sub(16 - how.size, offsetOf(aligned))),
    );
    cpu.store(how, aligned, i64x2.extract(i8x16.swizzle(cpu.vr(n), lanes), 0));
  };

/** Bit 6 makes a stream transient, or stops all streams. Streams are hints, so there is nothing to do. */
const stream = (mnemonic: string, opcode: number, bit6: number, ...operands: FieldName[]): Instruction =>
  instruction(mnemonic, withBits(X(31, opcode), 6, 1, bit6), operands, () => {});

export const VECTOR_LOAD_STORE: Instruction[] = [
  indexed("lvx", 103, "vrt", load),
  indexed("lvxl", 359, "vrt", load),
  // These leave the other elements undefined.
  indexed("lvebx", 7, "vrt", load),
  indexed("lvehx", 39, "vrt", load),
  indexed("lvewx", 71, "vrt", load),
  indexed("stvx", 231, "vrs", store),
  indexed("stvxl", 487, "vrs", store),
  indexed("stvebx", 135, "vrs", storeElement(ACCESS.u8)),
  indexed("stvehx", 167, "vrs", storeElement(ACCESS.u16)),
  indexed("stvewx", 199, "vrs", storeElement(ACCESS.u32)),
  indexed("lvsl", 6, "vrt", (cpu, n, address) => cpu.setVr(n, countingFrom(offsetOf(address)))),
  indexed("lvsr", 38, "vrt", (cpu, n, address) => cpu.setVr(n, countingFrom(i32.sub(16, offsetOf(address))))),

  stream("dst", 342, 0, "ra", "rb", "stream"),
  stream("dstt", 342, 1, "ra", "rb", "stream"),
  stream("dstst", 374, 0, "ra", "rb", "stream"),
  stream("dststt", 374, 1, "ra", "rb", "stream"),
  stream("dss", 822, 0, "stream"),
  stream("dssall", 822, 1),

  instruction("mfvscr", VX(1540), ["vrt"], (cpu, { vrt }) =>
    cpu.setVr(vrt, i32x4.replace(repeated(8, 0), 0, cpu.word("vscr"))),
  ),
  instruction("mtvscr", VX(1604), ["vrb"], (cpu, { vrb }) =>
    cpu.set("vscr", i32.and(i32x4.extract(cpu.vr(vrb), 0), Vscr.nonJava | Vscr.saturated)),
  ),
];
