import { SIMD } from "./simd.ts";
import { coerce, type Input, Kind, Value, type ValueType } from "./value.ts";

/** A way to move a value between memory and WebAssembly. */
export interface Access<T extends ValueType = ValueType> {
  readonly type: T;
  readonly size: number;
  readonly load: number;
  readonly store: number;
}

const access = <T extends ValueType>(type: T, size: number, load: number, store: number): Access<T> => ({
  type,
  size,
  load,
  store,
});

/** The `u` and `s` forms widen to 64 bits; `byte`, `half` and `word` are unsigned 32-bit values. */
export const ACCESS = {
  u8: access("i64", 1, 0x31, 0x3c),
  s16: access("i64", 2, 0x32, 0x3d),
  u16: access("i64", 2, 0x33, 0x3d),
  s32: access("i64", 4, 0x34, 0x3e),
  u32: access("i64", 4, 0x35, 0x3e),
  u64: access("i64", 8, 0x29, 0x37),
  byte: access("i32", 1, 0x2d, 0x3a),
  half: access("i32", 2, 0x2f, 0x3b),
  word: access("i32", 4, 0x28, 0x36),
  f32: access("f32", 4, 0x2a, 0x38),
  f64: access("f64", 8, 0x2b, 0x39),
  v128: access("v128", 16, SIMD, SIMD + 0x0b),
};

/** A load from WebAssembly memory itself, with no check and no mirroring. */
export function hostLoad<T extends ValueType>(how: Access<T>, address: Input<"i32">, offset = 0): Value<T> {
  const value = new Value(Kind.hostLoad, how.type, how.load, coerce("i32", address));
  value.low = offset;
  return value;
}
