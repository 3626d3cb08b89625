const PAGE = 65536;

/** A file's bytes. Holes take no room, and neither does the unused end of a page. */
export class SparseBytes {
  size = 0;
  /** The bytes held, which is what the file costs. */
  stored = 0;
  readonly #pages = new Map<number, Uint8Array>();

  read(position: number, length: number): Uint8Array {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, this.size - position)));
    forEachPage(position, bytes.length, (index, offset, done, count) => {
      const page = this.#pages.get(index);
      if (page) bytes.set(page.subarray(offset, offset + count), done);
    });
    return bytes;
  }

  /** By how much `stored` must grow for a write. */
  growthFor(position: number, length: number): number {
    let growth = 0;
    forEachPage(position, length, (index, offset, _done, count) => {
      const held = this.#pages.get(index)?.length ?? 0;
      growth += grownLength(held, offset + count) - held;
    });
    return growth;
  }

  write(position: number, bytes: Uint8Array): void {
    forEachPage(position, bytes.length, (index, offset, done, count) => {
      this.#page(index, offset + count).set(bytes.subarray(done, done + count), offset);
    });
    this.size = Math.max(this.size, position + bytes.length);
  }

  truncate(size: number): void {
    if (size < this.size) {
      for (const [index, page] of this.#pages) {
        const kept = size - index * PAGE;
        if (kept > 0) page.fill(0, kept);
        else if (this.#pages.delete(index)) this.stored -= page.length;
      }
    }
    this.size = size;
  }

  #page(index: number, needed: number): Uint8Array {
    const held = this.#pages.get(index);
    if (held && held.length >= needed) return held;
    const page = new Uint8Array(grownLength(held?.length ?? 0, needed));
    if (held) page.set(held);
    this.stored += page.length - (held?.length ?? 0);
    this.#pages.set(index, page);
    return page;
  }
}

const grownLength = (held: number, needed: number): number =>
  held >= needed ? held : Math.min(PAGE, Math.max(needed, 2 * held));

function forEachPage(
  position: number,
  length: number,
  visit: (index: number, offset: number, done: number, count: number) => void,
): void {
  for (let done = 0; done < length; ) {
    const offset = (position + done) % PAGE;
    const count = Math.min(length - done, PAGE - offset);
    visit(Math.floor((position + done) / PAGE), offset, done, count);
    done += count;
  }
}
