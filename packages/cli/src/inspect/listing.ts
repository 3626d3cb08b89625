/** What `pase disasm` prints. */
import { type Disassembly, disassemble } from "@pase/emulator";
import {
  type CodeFunction,
  FunctionIndex,
  ifIntact,
  type Section,
  SectionType,
  type SourceLines,
  sourceLinesOf,
  type XcoffFile,
} from "@pase/xcoff";
import { AddressBook, hex } from "./address-book.ts";

const INSTRUCTION_SIZE = 4;
const MNEMONIC_WIDTH = 8;
const COMMENT_COLUMN = 34;
/** How much to show from an address that no known function holds. */
const UNNAMED_STRETCH = 64 * INSTRUCTION_SIZE;

export class Listing {
  readonly #file: XcoffFile;
  readonly #text: Section | undefined;
  readonly #book: AddressBook;
  readonly lines: SourceLines;

  constructor(file: XcoffFile, functions = new FunctionIndex(file)) {
    this.#file = file;
    this.#text = file.section(SectionType.text);
    this.#book = new AddressBook(file, functions);
    this.lines = sourceLinesOf(file, functions);
  }

  /** The whole text section. What lies between functions is passed over if it is known to be data. */
  *all(): Generator<string> {
    if (this.#text === undefined) return;
    const { functions } = this.#book.functions;
    const mayHideCode =
      ifIntact(() => this.#file.symbols).length === 0 && functions.every(({ traceback }) => traceback);
    let at = this.#text.address;
    for (const found of functions) {
      if (mayHideCode) yield* this.#unnamed(at, found.address);
      yield* this.#function(found);
      at = found.traceback?.end ?? found.address + found.size;
    }
    if (mayHideCode) yield* this.#unnamed(at, this.#text.address + this.#text.size);
  }

  /** The functions of that name, or the code around an address. Undefined if there is none. */
  of(nameOrAddress: string): string[] | undefined {
    const { functions } = this.#book;
    const address = /^0x[\da-f]+$/i.test(nameOrAddress) ? Number(nameOrAddress) : undefined;
    const found =
      address === undefined ? functions.named(nameOrAddress.replace(/^\./, "")) : [functions.at(address) ?? []].flat();
    const lines = found.flatMap((each) => [...this.#function(each)]);
    if (address !== undefined && lines.length === 0) lines.push(...this.#unnamed(address, address + UNNAMED_STRETCH));
    return lines.length > 0 ? lines : undefined;
  }

  *#function({ name, address, size, isStub }: CodeFunction): Generator<string> {
    yield "";
    yield isStub ? `${name}: (glink stub)` : `${name}:`;
    yield* this.#instructions(address, address + size);
  }

  *#unnamed(start: number, end: number): Generator<string> {
    const lines = this.#instructions(Math.ceil(start / INSTRUCTION_SIZE) * INSTRUCTION_SIZE, end);
    // Padding is not worth a heading.
    let first = lines.next();
    while (!first.done && /^\s*\w+ {2}(0{8}|60000000)/.test(first.value)) first = lines.next();
    if (first.done) return;
    yield* ["", "(no name):", first.value];
    yield* lines;
  }

  *#instructions(start: number, end: number): Generator<string, void> {
    let source = "";
    let previous: Disassembly | undefined;
    for (let address = start; address + INSTRUCTION_SIZE <= end; address += INSTRUCTION_SIZE) {
      const instruction = this.#decode(address);
      if (instruction === undefined) return;
      const row = this.lines.at(address);
      if (row && source !== `${row.file}:${row.line}`) {
        source = `${row.file}:${row.line}`;
        yield `  ; ${source}`;
      }
      const numbers = [address, instruction.word].map((number) => number.toString(16).padStart(8, "0"));
      yield `  ${numbers.join("  ")}  ${this.#spell(instruction, previous)}`;
      previous = instruction;
    }
  }

  instructionAt(address: number): string | undefined {
    const instruction = this.#decode(address);
    return instruction && this.#spell(instruction, this.#decode(address - INSTRUCTION_SIZE));
  }

  #decode(address: number): (Disassembly & { word: number }) | undefined {
    const word = this.#book.word(address, INSTRUCTION_SIZE);
    const label = (target: bigint): string => this.#book.branchTarget(address, Number(target)) ?? hex(Number(target));
    return word === undefined
      ? undefined
      : { word, ...disassemble(word, BigInt(address), { bits: this.#file.width, label }) };
  }

  #spell(instruction: Disassembly, previous: Disassembly | undefined): string {
    const code = `${instruction.mnemonic.padEnd(MNEMONIC_WIDTH)} ${instruction.operands.join(", ")}`;
    const comment = this.#tocComment(instruction, previous);
    return comment ? `${code.padEnd(COMMENT_COLUMN)} ; ${comment}` : code.trimEnd();
  }

  /** What a load from the TOC fetches, whether it takes one instruction or follows an `addis`. */
  #tocComment({ operands }: Disassembly, previous: Disassembly | undefined): string | undefined {
    const [, displacement, base] = /^(-?\d+)\((r\d+)\)$/.exec(operands.at(-1) ?? "") ?? [];
    const { toc } = this.#book;
    if (base === undefined || toc === undefined) return undefined;
    const [target, from, high] = previous?.mnemonic === "addis" ? previous.operands : [];
    if (target === base && from === "r2") return this.#book.pointee(toc + (Number(high) << 16) + Number(displacement));
    return base === "r2" ? this.#book.pointee(toc + Number(displacement)) : undefined;
  }
}
