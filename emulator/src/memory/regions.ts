export type Protection = "none" | "read" | "write";

/** Pages `first` up to `end`, numbered by the low 32 bits of their addresses. */
export interface Region {
  readonly first: number;
  readonly end: number;
  readonly upper: number;
  readonly protection: Protection;
}

/** The mappings of an address space, in order, with equal neighbours merged. */
export class Regions {
  readonly all: Region[];

  constructor(all: Region[] = []) {
    this.all = all;
  }

  at(page: number): Region | undefined {
    const region = this.all[this.indexAfter(page)];
    return region && region.first <= page ? region : undefined;
  }

  /** The first region that has any page from `first` up to `end`. */
  firstWithin(first: number, end: number): Region | undefined {
    const region = this.all[this.indexAfter(first)];
    return region && region.first < end ? region : undefined;
  }

  /** The parts of regions that lie from `first` up to `end`. */
  within(first: number, end: number): Region[] {
    const parts: Region[] = [];
    for (let i = this.indexAfter(first); i < this.all.length && this.all[i].first < end; i++) {
      const region = this.all[i];
      parts.push({ ...region, first: Math.max(first, region.first), end: Math.min(end, region.end) });
    }
    return parts;
  }

  /** Puts `parts`, which are in order, in the place of whatever lies from `first` up to `end`. */
  replace(first: number, end: number, parts: readonly Region[]): void {
    const from = this.indexAfter(first - 1);
    let to = from;
    while (to < this.all.length && this.all[to].first <= end) to++;
    const [left, right] = [this.all[from], this.all[to - 1]];
    const pieces = [...parts];
    if (from < to && left.first < first) pieces.unshift({ ...left, end: first });
    if (from < to && right.end > end) pieces.push({ ...right, first: end });

    const merged: Region[] = [];
    for (const piece of pieces) {
      const last = merged.at(-1);
      if (last?.end === piece.first && last.upper === piece.upper && last.protection === piece.protection) {
        merged[merged.length - 1] = { ...last, end: piece.end };
      } else merged.push(piece);
    }
    this.all.splice(from, to - from, ...merged);
  }

  /** The index of the first region that ends after `page`. */
  private indexAfter(page: number): number {
    let low = 0;
    let high = this.all.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.all[middle].end > page) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
