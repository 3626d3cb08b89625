import type { Width } from "./constants.ts";
import type { Region } from "./region.ts";

/** A field's offset and size in bytes. A negative size marks a signed field, and zero one that this width lacks. */
type Place = readonly [offset: number, size: number];
/** The place in 32-bit files, then that in 64-bit files if it differs. */
type Field = readonly [narrow: Place, wide?: Place];

const TWO_TO_32 = 2 ** 32;

/** Reads a big-endian integer. Doublewords count as signed, since thread-local data has addresses just below zero. */
export function readInteger(view: DataView, at: number, size: number): number {
  switch (size) {
    case 0:
      return 0;
    case 1:
      return view.getUint8(at);
    case 2:
      return view.getUint16(at);
    case -2:
      return view.getInt16(at);
    case 4:
      return view.getUint32(at);
    case -4:
      return view.getInt32(at);
    default:
      return view.getInt32(at) * TWO_TO_32 + view.getUint32(at + 4);
  }
}

export function writeInteger(view: DataView, at: number, size: number, value: number): void {
  switch (Math.abs(size)) {
    case 1:
      view.setUint8(at, value);
      break;
    case 2:
      view.setUint16(at, value);
      break;
    case 4:
      view.setUint32(at, value);
      break;
    case 8:
      view.setInt32(at, Math.floor(value / TWO_TO_32));
      view.setUint32(at + 4, value);
  }
}

/** A record of fixed size in one of the two widths. */
export class Layout<Name extends string> {
  readonly size: number;
  readonly #description: string;
  readonly #places: Map<Name, Place>;

  constructor(description: string, size: number, places: Map<Name, Place>) {
    this.size = size;
    this.#description = description;
    this.#places = places;
  }

  read(region: Region, at: number): Record<Name, number> {
    region.check(at, this.size, this.#description);
    const values = {} as Record<Name, number>;
    for (const [name, [offset, size]] of this.#places) values[name] = readInteger(region.view, at + offset, size);
    return values;
  }

  /** Reads one field of the entries of a table, by index, for tables too long to make an object of each entry. */
  column(table: Region, name: Name): (index: number) => number {
    const [offset, size] = this.#places.get(name) as Place;
    const { view } = table;
    const stride = this.size;
    return (index) => readInteger(view, index * stride + offset, size);
  }

  write(view: DataView, at: number, values: Partial<Record<Name, number>>): void {
    for (const name in values) {
      const [offset, size] = this.#places.get(name) as Place;
      writeInteger(view, at + offset, size, values[name] as number);
    }
  }
}

/** Declares a record once for both widths, and for both reading and writing. */
export function layouts<Name extends string>(
  description: string,
  [narrowSize, wideSize]: readonly [number, number],
  fields: Record<Name, Field>,
): Record<Width, Layout<Name>> {
  const entries = Object.entries(fields) as [Name, Field][];
  return {
    32: new Layout(description, narrowSize, new Map(entries.map(([name, [narrow]]) => [name, narrow]))),
    64: new Layout(description, wideSize, new Map(entries.map(([name, [narrow, wide]]) => [name, wide ?? narrow]))),
  };
}
