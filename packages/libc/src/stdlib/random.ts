import type { Address, Memory } from "@pase/emulator";
import { ErrnoError, type GuestThread, type Image } from "@pase/kernel";
import {
  arrayOf,
  type CType,
  cConstants,
  cFunction,
  charPointer,
  cStatic,
  cVoid,
  double,
  exactLong,
  int,
  long,
  pointerTo,
  setsErrno,
  size_t,
  uint,
  ushort,
  voidPointer,
} from "../declare/index.ts";

export const randomLimits = cConstants({ RAND_MAX: 32767 });

// rand: the generator that the C standard gives as its example.

const congruential = (value: number): number => (Math.imul(value, 1103515245) + 12345) >>> 0;
const randSeed = cStatic(uint, ({ memory }, address) => memory.setU32(address, 1));

export const rand_r = cFunction({ seed: pointerTo(uint) }, int, ({ memory }, { seed }) => {
  const next = congruential(memory.u32(seed));
  memory.setU32(seed, next);
  return (next >>> 16) & randomLimits.values.RAND_MAX;
});

export const rand = cFunction({}, int, (thread) => rand_r.body(thread, { seed: randSeed.address(thread.image) }));

export const srand = cFunction({ seed: uint }, cVoid, ({ image }, { seed }) => randSeed.set(image, seed));

// random: Berkeley's additive feedback generator. A state's first word holds its kind and its place in the table.

const KINDS = [
  { bytes: 8, degree: 0, separation: 0 },
  { bytes: 32, degree: 7, separation: 3 },
  { bytes: 64, degree: 15, separation: 1 },
  { bytes: 128, degree: 31, separation: 3 },
  { bytes: 256, degree: 63, separation: 1 },
];
const DEFAULT_KIND = 3;
const MODULUS = 2 ** 31 - 1;

function nextRandom(memory: Memory, state: Address): number {
  const header = memory.u32(state);
  const kind = header % KINDS.length;
  const { degree, separation } = KINDS[kind];
  const table = state + 4;
  if (degree === 0) {
    memory.setU32(table, congruential(memory.u32(table)) & MODULUS);
    return memory.i32(table);
  }
  const rear = Math.floor(header / KINDS.length) % degree;
  const front = table + 4 * ((rear + separation) % degree);
  const sum = (memory.i32(front) + memory.i32(table + 4 * rear)) | 0;
  memory.setU32(front, sum);
  memory.setU32(state, ((rear + 1) % degree) * KINDS.length + kind);
  return sum >>> 1;
}

function seedRandom(memory: Memory, state: Address, kind: number, seed: number): void {
  const { degree } = KINDS[kind];
  memory.setU32(state, kind);
  for (let index = 0, word = seed | 0 || 1; index < Math.max(degree, 1); index++) {
    memory.setU32(state + 4 + 4 * index, word);
    word = (((word * 16807) % MODULUS) + MODULUS) % MODULUS;
  }
  for (let round = 0; round < 10 * degree; round++) nextRandom(memory, state);
}

const randomState = cStatic(voidPointer, (image, address) => {
  const state = image.allocate(KINDS[DEFAULT_KIND].bytes);
  seedRandom(image.memory, state, DEFAULT_KIND, 1);
  image.memory.setPointer(address, state);
});

function switchState(image: Image, state: Address): Address {
  const previous = randomState.get(image);
  randomState.set(image, state);
  return previous;
}

export const random = cFunction({}, long, ({ image, memory }) => nextRandom(memory, randomState.get(image)), {
  note: "A seed gives the same sequence as with glibc, which AIX's may not.",
});

export const srandom = cFunction({ seed: uint }, cVoid, ({ image, memory }, { seed }) => {
  const state = randomState.get(image);
  seedRandom(memory, state, memory.u32(state) % KINDS.length, seed);
});

export const initstate = cFunction(
  { seed: uint, state: charPointer, size: size_t },
  setsErrno(charPointer),
  ({ image, memory }, { seed, state, size }) => {
    const kind = KINDS.findLastIndex(({ bytes }) => bytes <= size);
    if (kind < 0) throw new ErrnoError("EINVAL");
    seedRandom(memory, state, kind, seed);
    return switchState(image, state);
  },
);

export const setstate = cFunction({ state: charPointer }, charPointer, ({ image }, { state }) =>
  switchState(image, state),
);

// The rand48 family. Its numbers are three shorts, the least significant first.

const triple = arrayOf(ushort, 3);
const DEFAULT_PARAMETERS = [0xe66d, 0xdeec, 0x0005, 0x000b];
const TWO_16 = 2 ** 16;

/** The value, the multiplier and the addend, as `lcong48` takes them. */
const generator48 = cStatic(arrayOf(ushort, 7), ({ memory }, address) =>
  arrayOf(ushort, 7).store(memory, address, [0, 0, 0, ...DEFAULT_PARAMETERS]),
);
const previous48 = cStatic(triple);

/** Steps the value at `value`, and gives it as a fraction of one. */
function step48({ image, memory }: GuestThread, value: Address): number {
  const parameters = generator48.address(image) + 6;
  const x0 = memory.u16(value);
  const x1 = memory.u16(value + 2);
  const a0 = memory.u16(parameters);
  const a1 = memory.u16(parameters + 2);
  const low = x0 * a0 + memory.u16(parameters + 6);
  const middle = x0 * a1 + x1 * a0 + Math.floor(low / TWO_16);
  const high = x0 * memory.u16(parameters + 4) + x1 * a1 + memory.u16(value + 4) * a0 + Math.floor(middle / TWO_16);
  memory.setU16(value, low & 0xffff);
  memory.setU16(value + 2, middle & 0xffff);
  memory.setU16(value + 4, high & 0xffff);
  return ((high & 0xffff) + ((middle & 0xffff) + (low & 0xffff) / TWO_16) / TWO_16) / TWO_16;
}

/** The form with the library's own value, and the form with the caller's. */
function pair48(result: CType<number>, scale: (fraction: number) => number) {
  return [
    cFunction({}, result, (thread) => scale(step48(thread, generator48.address(thread.image)))),
    cFunction({ value: pointerTo(ushort) }, result, (thread, { value }) => scale(step48(thread, value))),
  ];
}

export const [drand48, erand48] = pair48(double, (fraction) => fraction);
export const [lrand48, nrand48] = pair48(long, (fraction) => Math.floor(fraction * 2 ** 31));
export const [mrand48, jrand48] = pair48(long, (fraction) => (fraction * 2 ** 32) | 0);

export const srand48 = cFunction({ seed: exactLong }, cVoid, ({ image }, { seed }) =>
  generator48.set(image, [0x330e, Number(seed & 0xffffn), Number((seed >> 16n) & 0xffffn), ...DEFAULT_PARAMETERS]),
);

export const seed48 = cFunction({ value: pointerTo(ushort) }, pointerTo(ushort), ({ image, memory }, { value }) => {
  const seed = triple.load(memory, value);
  previous48.set(image, generator48.get(image));
  generator48.set(image, [...seed, ...DEFAULT_PARAMETERS]);
  return previous48.address(image);
});

export const lcong48 = cFunction({ parameters: pointerTo(ushort) }, cVoid, ({ image, memory }, { parameters }) =>
  memory.copy(generator48.address(image), parameters, 14),
);
