import type { RegularFile } from "../files/index.ts";
import type { Kernel } from "../kernel.ts";
import type { Local } from "../local.ts";
import { PAGE_SIZE } from "./layout.ts";

/** A view that has a page's latest contents in its own memory. */
export interface PageHolder {
  /** Stores the page in the object, if it has changed. */
  writeBack(page: number): void;
  /** Writes the page back, and holds it no longer. */
  surrender(page: number): void;
  /** Changes its copy of the page as the object has just been changed. */
  patch(page: number, offset: number, bytes: Uint8Array): void;
}

/**
 * Something that several mappings can show. WebAssembly memories cannot share pages, so one mapping at a time holds
 * each page, and the page moves when another touches it.
 */
export abstract class MappedObject {
  readonly holders = new Map<number, PageHolder>();
  #mappings = 0;

  /** How many mappings of it there are, in all processes. */
  get mappings(): number {
    return this.#mappings;
  }

  /** Up to a page of bytes. What is missing is zeroes, but a page wholly past the end is undefined. */
  abstract load(page: number): Uint8Array | undefined;
  abstract store(page: number, bytes: Uint8Array): void;

  /** Waits until what was stored would survive a crash of the host. */
  sync(): void {}

  protected lastUnmapped(): void {}

  retain(): void {
    this.#mappings++;
  }

  release(): void {
    if (--this.#mappings === 0) this.lastUnmapped();
  }
}

const NOTHING = new Uint8Array();

/** Zeroed memory that outlives `fork`: MAP_SHARED with MAP_ANON, or a System V segment. */
export class SharedMemory extends MappedObject {
  readonly #pages = new Map<number, Uint8Array>();

  load(page: number): Uint8Array {
    return this.#pages.get(page) ?? NOTHING;
  }

  store(page: number, bytes: Uint8Array): void {
    this.#pages.set(page, bytes);
  }
}

const MAPPED_FILES: Local<Kernel, Map<string, MappedFile>> = { create: () => new Map() };

/** A file's contents, kept in step with `read` and `write` on it anywhere in the machine. */
export class MappedFile extends MappedObject {
  readonly #closers: (() => void)[] = [];
  #file: RegularFile;

  /** There is one for each file, however it was opened. It holds the file open until it is next released. */
  static of(kernel: Kernel, file: RegularFile): MappedFile {
    const all = kernel.local(MAPPED_FILES);
    let mapped = all.get(file.identity);
    if (mapped === undefined) {
      mapped = new MappedFile(file);
      all.set(file.identity, mapped);
      mapped.#closers.push(() => all.delete(file.identity));
    } else if (file.writable && !mapped.#file.writable) {
      mapped.#file = file;
      file.retain();
      mapped.#closers.push(() => file.release());
    }
    return mapped;
  }

  private constructor(file: RegularFile) {
    super();
    this.#file = file;
    const stopObserving = file.observe({
      flush: (position, length) => {
        for (const [page, holder] of this.#heldIn(position, length)) holder.writeBack(page);
      },
      written: (position, bytes) => {
        for (const [page, holder] of this.#heldIn(position, bytes.length)) {
          const start = page * PAGE_SIZE - position;
          holder.patch(page, Math.max(-start, 0), bytes.subarray(Math.max(start, 0), start + PAGE_SIZE));
        }
      },
      truncated: (size) => {
        for (const [page, holder] of this.#heldIn(size, Infinity)) holder.surrender(page);
      },
    });
    this.#closers.push(stopObserving);
  }

  load(page: number): Uint8Array | undefined {
    const bytes = this.#file.content.read(page * PAGE_SIZE, PAGE_SIZE);
    return bytes.length > 0 ? bytes : undefined;
  }

  /** A store beyond the end of the file does not make it longer. */
  store(page: number, bytes: Uint8Array): void {
    const { content } = this.#file;
    const length = content.status().size - page * PAGE_SIZE;
    if (length > 0) content.write(page * PAGE_SIZE, bytes.subarray(0, length));
  }

  override sync(): void {
    this.#file.content.sync();
  }

  protected override lastUnmapped(): void {
    for (const close of this.#closers) close();
  }

  #heldIn(position: number, length: number): [number, PageHolder][] {
    const first = Math.floor(position / PAGE_SIZE);
    const count = Math.ceil((position + length) / PAGE_SIZE) - first;
    if (count > this.holders.size) return [...this.holders].filter(([page]) => page >= first && page < first + count);
    return Array.from({ length: count }, (_, index) => first + index).flatMap((page) => {
      const holder = this.holders.get(page);
      return holder ? [[page, holder] as [number, PageHolder]] : [];
    });
  }
}
