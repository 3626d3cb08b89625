import { Teraspace } from "@pase/bridge";
import {
  type Region as Extent,
  GuestThread,
  type Image,
  LAYOUT,
  type Observer,
  PAGE_SIZE,
  type Thread,
} from "@pase/kernel";
import { printableLine } from "@pase/machine";
import { hex, showPointer } from "../trace/ile-values.ts";
import type { AddressSpace, Region, RegionKind } from "./data.ts";

const MOST_SPACES = 64;
const LARGEST_GUARD = 2 ** 20;
const SHOWN_TAGS = 6;
const ACCESS = { none: "no access", read: "read only", write: "read and write" };
/** A segment, which is as far as one of the kernel's own areas is taken to reach. */
const AREA_SIZE = 1n << 28n;
const PAGE = BigInt(PAGE_SIZE);

/** A part of an address space that has a name. */
interface Part {
  readonly start: bigint;
  readonly end: bigint;
  readonly kind: RegionKind;
  readonly label: string;
}

interface Piece extends Part {
  readonly size: number;
  readonly access: string;
}

type Stacks = Map<number, Extent>;

const ascending = (first: bigint, second: bigint): number => (first < second ? -1 : Number(first > second));

/** Where parts overlap, the first one counts. */
function partsOf({ memory, modules, space, bits }: Image, stacks: Stacks): Part[] {
  const part = (kind: RegionKind, label: string, { address, size }: Extent, padding = 0): Part => {
    const start = memory.valueOf(address);
    const end = start + BigInt(size + padding) + PAGE - 1n;
    return { kind, label, start: start - (start % PAGE), end: end - (end % PAGE) };
  };
  const area = (kind: RegionKind, label: string, start: bigint): Part => ({
    kind,
    label,
    start,
    end: start + AREA_SIZE,
  });
  const dataEnd = modules.program.data.address + modules.program.data.size;
  const moved = { address: dataEnd, size: space.sbrk(0) - dataEnd };
  const loaded = (padding: number): Part[] => [
    ...modules.all.flatMap(({ name, text, data }) => [
      part("code", `${name}: code`, text, padding),
      part("data", `${name}: data`, data, padding),
    ]),
    ...(moved.size > 0 ? [part("break", "Break", moved, padding)] : []),
  ];
  return [
    ...loaded(0),
    ...[...stacks].map(([id, stack]) => part("stack", id === 1 ? "Main stack" : "Stacks of other threads", stack)),
    // The loader maps a page beyond each of them.
    ...loaded(PAGE_SIZE),
    area("low", "Page zero and millicode", 0n),
    area("entries", "System libraries: code", LAYOUT[bits].libraryText),
    area("variables", "System libraries: data", LAYOUT[bits].libraryData),
  ];
}

function piecesOf(image: Image, parts: readonly Part[]): Piece[] {
  const edges = [...new Set(parts.flatMap(({ start, end }) => [start, end]))].sort(ascending);
  const mappings = image.memory.mappings().sort((first, second) => ascending(first.start, second.start));
  return mappings.flatMap(({ start: first, length, protection }) => {
    const last = first + BigInt(length);
    const starts = [first, ...edges.filter((edge) => edge > first && edge < last)];
    return starts.map((start, index): Piece => {
      const end = starts[index + 1] ?? last;
      const { kind, label } =
        protection === "none"
          ? ({ kind: "closed", label: "Guard or reserved" } as const)
          : (parts.find((part) => start >= part.start && start < part.end) ?? {
              kind: "heap",
              label: "Heap and mappings",
            });
      return { start, end, kind, label, size: Number(end - start), access: ACCESS[protection] };
    });
  });
}

/** Makes one of neighbours that have the same name, along with the guards between them. */
function joined(pieces: readonly Piece[]): Piece[] {
  const result: Piece[] = [];
  for (const piece of pieces) {
    const last = result.at(-1);
    const back = last?.kind === "closed" && last.size <= LARGEST_GUARD && piece.kind !== "closed" ? 2 : 1;
    const earlier = result.at(-back);
    if (earlier?.label !== piece.label || piece.start - earlier.end >= AREA_SIZE) result.push(piece);
    else {
      const access = earlier.access === piece.access ? piece.access : "mixed access";
      result.splice(-back, back, { ...earlier, end: piece.end, size: earlier.size + piece.size, access });
    }
  }
  return result;
}

/** Takes a picture of each address space as it ends. */
export class AddressSpaces implements Observer {
  readonly all: AddressSpace[] = [];
  /** How many more there were. */
  omitted = 0;
  readonly #stacks = new WeakMap<Image, Stacks>();

  sliceStarted(thread: Thread): void {
    if (!(thread instanceof GuestThread)) return;
    const stacks: Stacks = this.#stacks.get(thread.image) ?? new Map();
    this.#stacks.set(thread.image, stacks.set(thread.id, thread.storage.stack));
  }

  imageEnding(image: Image): void {
    const { memory, modules, process, bits } = image;
    const stacks = this.#stacks.get(image);
    // An image that failed to load never ran.
    if (stacks === undefined) return;
    if (this.all.length >= MOST_SPACES && process !== process.launch.root) {
      this.omitted++;
      return;
    }
    const tags = Teraspace.of(image)
      .pointersWithin(0, Number.MAX_SAFE_INTEGER)
      .map(([at, pointer]) => ({ address: memory.valueOf(at), pointer }))
      .sort((first, second) => ascending(first.address, second.address));
    const regions = joined(piecesOf(image, partsOf(image, stacks))).map(({ start, end, label, ...rest }): Region => {
      const within = tags.filter(({ address }) => address >= start && address < end);
      const shown = within
        .slice(0, SHOWN_TAGS)
        .map(({ address, pointer }) => [hex(address), showPointer(pointer)] as const);
      return {
        ...rest,
        label: printableLine(label),
        start: hex(start),
        end: hex(end),
        tagCount: within.length,
        tags: shown,
      };
    });
    const title = printableLine(`${modules.program.name} (pid ${process.pid})`);
    const space = { title, bits, touchedBytes: memory.committedBytes, regions };
    if (process === process.launch.root) this.all.unshift(space);
    else this.all.push(space);
  }
}
