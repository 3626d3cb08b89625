import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Cpu, hostCallInstruction, Memory } from "../index.ts";

const SIZE = 3 * 4096;

describe.each([32, 64] as const)("intrinsics in %i-bit", (bits) => {
  const memory = new Memory(bits);
  const origin = bits === 64 ? 0x1_1000_0000n : 0x2000_0000n;
  const code = memory.map(origin, 4096, "write");
  const start = origin + 0x10000n;
  const data = memory.map(start, SIZE, "write");
  let fellBack = false;
  const cpu = new Cpu(memory, { call: () => (fellBack = true), tick: () => 1000, timeBase: () => 0n });

  function call(name, bytes, ...values) {
    memory.write(data, bytes);
    memory.setU32(code, hostCallInstruction(0, name));
    values.forEach((value, i) => void cpu.setGpr(3 + i, BigInt(value)));
    cpu.pc = origin;
    fellBack = false;
    cpu.step();
    return BigInt.asIntN(bits, cpu.gpr(3));
  }

  const at = (offset) => start + BigInt(offset);
  const pattern = (seed, range) =>
    Buffer.from(
      Array.from({ length: SIZE }, (_, i) => Math.imul(i + seed, (i + 7) * 0x9e3779b1) >>> 24).map(
        (byte) => (byte % range) * 5,
      ),
    );
  const offsets = fc.integer({ min: 0, max: 5000 });
  const lengths = fc.oneof(fc.integer({ min: 0, max: 140 }), fc.integer({ min: 0, max: 6000 }));
  const check = (property) =>
    fc.assert(fc.property(fc.nat(99), offsets, offsets, lengths, property), { seed: 1, numRuns: 150 });

  test("memmove and memset change what Buffer's copy and fill do", () => {
    check((seed, to, from, length) => {
      const bytes = pattern(seed, 50);
      expect(call("memmove", bytes, at(to), at(from), length)).toBe(at(to));
      expect(bytes.copyWithin(to, from, from + length).equals(memory.read(data, SIZE))).toBe(true);
      call("memset", bytes, at(from), 0x100 + seed, length);
      expect(bytes.fill(seed, from, from + length).equals(memory.read(data, SIZE))).toBe(true);
      expect(fellBack).toBe(false);
    });
  });

  test("searches find what Buffer's indexOf does", () => {
    check((seed, from, _, length) => {
      const bytes = pattern(seed, 50);
      const end = bytes.indexOf(0, from);
      const found = bytes.indexOf(10, from);
      expect(call("strlen", bytes, at(from))).toBe(BigInt(end - from));
      expect(call("strchr", bytes, at(from), 10)).toBe(found < end ? at(found) : 0n);
      expect(call("strchr", bytes, at(from), 0)).toBe(at(end));
      expect(call("memchr", bytes, at(from), 10, length)).toBe(found < from + length ? at(found) : 0n);
    });
  });

  test("strrchr, strstr and strnlen agree with Buffer", () => {
    check((seed, from, place, length) => {
      const bytes = pattern(seed, 50);
      const text = bytes.subarray(from, bytes.indexOf(0, from));
      const start = from + (place % 60);
      const needle = Buffer.from(bytes.subarray(start, start + 1 + (length % 5)).map((byte) => byte || 5));
      bytes.set([...needle, 0], 9000);
      const found = (index) => (index < 0 ? 0n : at(from + index));
      expect(call("strrchr", bytes, at(from), needle[0])).toBe(found(text.lastIndexOf(needle[0])));
      expect(call("strrchr", bytes, at(from), 0)).toBe(at(from + text.length));
      expect(call("strstr", bytes, at(from), at(9000))).toBe(found(text.indexOf(needle)));
      expect(call("strnlen", bytes, at(from), length)).toBe(BigInt(Math.min(length, text.length)));
    });
  });

  test("stpcpy, strcat and strncpy change what Buffer's copy does", () => {
    check((seed, from, _, length) => {
      const bytes = pattern(seed, 50);
      const text = Buffer.from(bytes.subarray(from, bytes.indexOf(0, from) + 1));
      const expectBytes = (to, written) => {
        bytes.set(written, to);
        expect(bytes.equals(memory.read(data, SIZE))).toBe(true);
      };
      expect(call("strcat", bytes, at(9000), at(from))).toBe(at(9000));
      expectBytes(bytes.indexOf(0, 9000), text);
      expect(call("stpcpy", bytes, at(8000), at(from))).toBe(at(8000 + text.length - 1));
      expectBytes(8000, text);
      call("strncpy", bytes, at(6200), at(from), length);
      expectBytes(6200, Buffer.concat([text], length));
    });
  });

  test("comparisons and strcpy agree with Buffer", () => {
    check((seed, a, same, length) => {
      const bytes = pattern(seed, 50);
      const b = 6000;
      bytes.copy(bytes, b, a, a + (same % 70));
      const text = (from, limit) => bytes.subarray(from, Math.min(bytes.indexOf(0, from), from + limit));
      const sign = (...values) => Math.sign(Number(call(...values)));
      expect(sign("memcmp", bytes, at(a), at(b), length)).toBe(bytes.compare(bytes, b, b + length, a, a + length));
      expect(sign("strncmp", bytes, at(a), at(b), length)).toBe(text(a, length).compare(text(b, length)));
      expect(sign("strcmp", bytes, at(a), at(b))).toBe(text(a, SIZE).compare(text(b, SIZE)));
      call("strcpy", bytes, at(9000), at(a));
      expect(text(a, SIZE).equals(memory.cString(data + 9000))).toBe(true);
    });
  });

  test("functions of a double give what JavaScript's do, and leave the host all that is not finite", () => {
    const { sqrt, abs: fabs, floor, ceil, trunc, fround } = Math;
    for (const [name, expected] of Object.entries({ sqrt, fabs, floor, ceil, trunc, sqrtf: (x) => fround(sqrt(x)) })) {
      for (const x of [2, 2.5, -2.5, -0.25, -0, 2 ** -140, 2 ** 100, Infinity, NaN]) {
        cpu.setFpr(1, x);
        call(name, new Uint8Array());
        expect([cpu.fpr(1), fellBack]).toEqual(Number.isFinite(expected(x)) ? [expected(x), false] : [x, true]);
      }
    }
  });

  test("a square root in another rounding mode is left to the host", () => {
    cpu.setFpr(1, 2);
    cpu.fpscr = 1;
    call("sqrt", new Uint8Array());
    cpu.fpscr = 0;
    expect(fellBack).toBe(true);
  });

  test("a range that runs off the mapping is left to the host, untouched", () => {
    const bytes = pattern(1, 50);
    call("memset", bytes, at(100), 1, SIZE);
    expect(fellBack).toBe(true);
    expect(bytes.equals(memory.read(data, SIZE))).toBe(true);
  });
});
