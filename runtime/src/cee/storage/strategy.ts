import { structure } from "../../data/composite.ts";
import { bytes, int2, int4, uint1, type ValueOf } from "../../data/types.ts";
import { refuse } from "../failure.ts";

const LAYOUT = structure({
  largestAllocation: int4,
  boundary: int4,
  creationSize: int4,
  extensionSize: int4,
  reserved1: int2,
  flags: uint1,
  initialValue: uint1,
  reserved2: bytes(5),
});

/** CEE4ALC, with the 25 bytes that the manual's RPG and COBOL definitions share. */
export const allocationStrategy: typeof LAYOUT = { ...LAYOUT, name: "CEE4ALC" };
export type Strategy = ValueOf<typeof LAYOUT>;

/** The other three flags, for a space of its own for each block and for paging, ask for nothing that differs here. */
export const StrategyFlag = { noMark: 0x40, initialize: 0x08, reserved: 0x07 } as const;

export const LARGEST_ALLOCATION = 16 * 2 ** 20 - 64 * 2 ** 10;
export const LARGEST_EXTENT = 16 * 2 ** 20 - 2 ** 10;

export const DEFAULT_STRATEGY: Strategy = {
  largestAllocation: LARGEST_ALLOCATION,
  boundary: 16,
  creationSize: 4096,
  extensionSize: 4096,
  reserved1: 0,
  flags: 0,
  initialValue: 0,
  reserved2: new Uint8Array(5),
};

/** Checks a strategy, gives its zero fields their defaults, and rounds its boundary up to a power of two. */
export function completed(strategy: Strategy): Strategy {
  const field = (
    name: "largestAllocation" | "boundary" | "creationSize" | "extensionSize",
    least: number,
    most: number,
  ) => {
    const value = strategy[name] || DEFAULT_STRATEGY[name];
    refuse(value < least || value > most, "CEE3006");
    return value;
  };
  const { reserved1, flags, reserved2 } = strategy;
  refuse(reserved1 !== 0 || (flags & StrategyFlag.reserved) !== 0 || reserved2.some(Boolean), "CEE3006");
  return {
    ...strategy,
    largestAllocation: field("largestAllocation", 4, LARGEST_ALLOCATION),
    boundary: 2 ** Math.ceil(Math.log2(field("boundary", 4, 512))),
    creationSize: field("creationSize", 512, LARGEST_EXTENT),
    extensionSize: field("extensionSize", 512, LARGEST_EXTENT),
  };
}
