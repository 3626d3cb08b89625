import { int } from "./scalars.ts";
import { atWidth, type Bits, type CType, type PerWidth, shownAs, spelled } from "./type.ts";

/** A string is C text, such as `((void *)-1)`. */
export type Constant = PerWidth<number | bigint | string>;

/** A group of `#define`s. */
export interface CConstants<V = Readonly<Record<string, Constant>>> {
  readonly kind: "constants";
  readonly values: V;
}

export function cConstants<const V extends Readonly<Record<string, Constant>>>(values: V): CConstants<V> {
  return { kind: "constants", values };
}

const numbers: Record<Bits, WeakMap<CConstants, [string, number][]>> = { 32: new WeakMap(), 64: new WeakMap() };

function numbersOf(group: CConstants, bits: Bits): [string, number][] {
  const listed =
    numbers[bits].get(group) ??
    Object.entries(group.values).map(([name, value]): [string, number] => [name, Number(atWidth(value, bits))]);
  numbers[bits].set(group, listed);
  return listed;
}

function nameIn(group: CConstants, value: number, bits: Bits): string | undefined {
  return numbersOf(group, bits).find(([, number]) => number === value)?.[0];
}

/** An integer that a trace shows by its name in `group`. */
export function oneOf(base: CType<number>, group: CConstants): CType<number> {
  return shownAs(base, (value, memory) => nameIn(group, value, memory.bits) ?? base.show(value, memory));
}

/** An integer that a trace shows as `A|B`. The bits of `field.mask` hold one value from `field.group` instead. */
export function flagsOf(
  base: CType<number>,
  group: CConstants,
  field?: { mask: number; group: CConstants },
): CType<number> {
  return shownAs(base, (value, { bits }) => {
    const choice = field && nameIn(field.group, value & field.mask, bits);
    const names = choice ? [choice] : [];
    let rest = field && choice ? value & ~field.mask : value;
    for (const [name, flag] of numbersOf(group, bits)) {
      if (flag === 0 || (rest & flag) !== (flag | 0)) continue;
      names.push(name);
      rest &= ~flag;
    }
    if (rest !== 0) names.push(`0x${(rest >>> 0).toString(16)}`);
    return names.join("|") || (nameIn(group, 0, bits) ?? "0");
  });
}

/** `typedef enum { ... } name`, whose members count from 0. */
export function enumeration(name: string, members: readonly string[]): CType<number> {
  const text = (): string => `typedef enum { ${members.join(", ")} } ${name};`;
  const show = (value: number): string => members[value] ?? String(value);
  return { ...int, declare: spelled(name), definition: { name, text, uses: [] }, show };
}

/** C text that a header holds as it stands, after its types and prototypes: macros and inline functions. */
export interface CSource {
  readonly kind: "source";
  readonly text: PerWidth<string>;
  /** The declared types that the text names. */
  readonly uses: readonly CType[];
}

export function cSource(text: PerWidth<string>, uses: readonly CType[] = []): CSource {
  return { kind: "source", text, uses };
}
