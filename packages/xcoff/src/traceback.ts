import { ByteSink, encodeText } from "./byte-sink.ts";
import type { Section } from "./file.ts";
import { Region } from "./region.ts";

/** What a compiler recorded after a function's last instruction. */
export interface TracebackTable {
  /** The address of the function's first instruction. */
  readonly start: number;
  /** The address of the zero word that ends the code and begins the table. */
  readonly address: number;
  /** Where its name ends. A few optional bytes may follow. */
  readonly end: number;
  readonly name: string | undefined;
  /** Whether the function is a glink stub. */
  readonly isStub: boolean;
  /** Whether the function saves the link register in its caller's frame. A leaf need not. */
  readonly savesLinkRegister: boolean;
  /** Whether the function makes a stack frame of its own. */
  readonly storesBackChain: boolean;
}

const WORD = 4;
const FIXED_SIZE = 3 * WORD;
/** In the word that follows the zero word. */
const First = {
  version: 0xff00_0000,
  isStub: 0x8000,
  hasOffset: 0x2000,
  hasControlledStorage: 0x0800,
  isHandler: 0x80,
  hasName: 0x40,
  savesLinkRegister: 0x01,
};
/** In the word after that. */
const Second = { storesBackChain: 0x8000_0000, parameterCounts: 0xfffe };
const PLAUSIBLE_NAME = /^[\x21-\x7e][\x20-\x7e]*$/;
const MAX_NAME_LENGTH = 4096;

/** Finds the tables in a text section that say where their functions start, in order of address. */
export function readTracebackTables(text: Section): TracebackTable[] {
  const code = new Region(text.contents, text.name);
  const tables: TracebackTable[] = [];
  let previousEnd = text.address;
  for (let at = -text.address & (WORD - 1); at + FIXED_SIZE <= code.size; at += WORD) {
    if (code.view.getUint32(at) !== 0) continue;
    const table = readTable(code, at, text.address);
    // Constants lie among the code too, and a zero among them is not a table.
    if (table === undefined || table.start < previousEnd) continue;
    tables.push(table);
    previousEnd = table.address + FIXED_SIZE;
  }
  return tables;
}

function readTable(code: Region, tableAt: number, base: number): TracebackTable | undefined {
  const word = (offset: number): number => (offset + WORD <= code.size ? code.view.getUint32(offset) : 0);
  const first = word(tableAt + WORD);
  const second = word(tableAt + 2 * WORD);
  if (first & First.version || !(first & First.hasOffset)) return undefined;

  let at = tableAt + FIXED_SIZE;
  if (second & Second.parameterCounts) at += WORD;
  const codeSize = word(at);
  if (codeSize === 0 || codeSize % WORD !== 0 || codeSize > tableAt) return undefined;
  at += WORD;
  if (first & First.isHandler) at += WORD;
  if (first & First.hasControlledStorage) at += WORD * (1 + word(at));

  let name: string | undefined;
  if (first & First.hasName) {
    const length = word(at) >>> 16;
    name = length > 0 ? code.text(at + 2, Math.min(length, MAX_NAME_LENGTH)) : "";
    if (!PLAUSIBLE_NAME.test(name)) return undefined;
    at += 2 + length;
  }
  return {
    start: base + tableAt - codeSize,
    address: base + tableAt,
    end: base + at,
    name,
    isStub: (first & First.isStub) !== 0,
    savesLinkRegister: (first & First.savesLinkRegister) !== 0,
    storesBackChain: (second & Second.storesBackChain) !== 0,
  };
}

/** The table that follows `codeSize` bytes of a function that makes no frame and saves no register. */
export function tracebackTable(name: string, codeSize: number, isStub: boolean): Uint8Array {
  const table = new ByteSink();
  const nameBytes = encodeText(name).subarray(0, MAX_NAME_LENGTH);
  const first = First.hasOffset | First.hasName | (isStub ? First.isStub : 0);
  for (const word of [0, first, 0, codeSize]) table.appendInteger(WORD, word);
  table.appendInteger(2, nameBytes.length);
  table.append(nameBytes);
  table.align(WORD);
  return table.bytes;
}
