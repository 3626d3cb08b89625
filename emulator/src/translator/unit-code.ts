import { SignatureIndex } from "../codegen/protocol.ts";
import type { Care } from "./care.ts";
import type { Block } from "./discovery.ts";
import { type UnitSource, UnitWriter } from "./unit-writer.ts";

/** A translated function, which belongs to no one process or module. Addresses are low words, as signed numbers. */
export interface UnitCode {
  readonly upper: number;
  /** How many times it has been translated before. */
  readonly generation: number;
  /** Whether its root has been called, and not only jumped to. */
  readonly isFunction: boolean;
  readonly care: Care;
  /** The entries that were asked for, the root first. */
  readonly wanted: Int32Array;
  /** Those, and the loop headers. */
  readonly entries: Int32Array;
  /** Each block's address and length in turn, and the words of them all. */
  readonly spans: Int32Array;
  readonly words: Int32Array;
  /** Where it goes that it has no code for. */
  readonly exits: Int32Array;
  /** For each known target of an indirect jump or call: the site, then the target's upper and low words. */
  readonly jumps: Int32Array;
  /** For each call: where in `body` the callee's place in the module's table goes, then its upper and low words. */
  readonly calls: Int32Array;
  readonly body: Uint8Array;
  readonly hints: Uint8Array;
}

export function translateUnit(source: UnitSource, generation: number, isFunction: boolean): UnitCode {
  const { blocks, upper, care } = source;
  const writer = new UnitWriter(source);
  const starts = new Set<number>();
  for (const { start } of blocks) starts.add(start);
  const [spans, words, exits, jumps]: number[][] = [[], [], [], []];
  const record = ({ start, code, targets, callees, glue }: Block): void => {
    spans.push(start, code.length);
    for (let i = 0; i < code.length; i++) words.push(code[i].word);
    for (const target of targets) if (!starts.has(target)) exits.push(target);
    const { branch, callsOut } = code[code.length - 1];
    const site = start + 4 * code.length - 4;
    if (branch?.via === "register" && !callsOut) for (const target of targets) jumps.push(site, upper, target);
    if (branch?.via !== "word") for (const callee of callees) jumps.push(site, callee[0], callee[1]);
    if (glue) record(glue);
  };
  for (const block of blocks) record(block);
  const { body, hints } = writer.finish(SignatureIndex.guest);
  const codeStart = body.length - 1 - writer.out.length;
  return {
    upper,
    generation,
    isFunction,
    care,
    wanted: new Int32Array(source.entries),
    entries: new Int32Array(writer.entries),
    spans: new Int32Array(spans),
    words: new Int32Array(words),
    exits: new Int32Array(exits),
    jumps: new Int32Array(jumps),
    calls: Int32Array.from(writer.calls, (number, i) => (i % 3 === 0 ? codeStart + number : number)),
    body,
    hints,
  };
}

/** The index in `words` of the instruction at an address, or -1. */
export function indexIn({ spans }: UnitCode, address: number): number {
  for (let i = 0, before = 0; i < spans.length; before += spans[i + 1], i += 2) {
    const index = (address - spans[i]) >> 2;
    if (index >= 0 && index < spans[i + 1]) return before + index;
  }
  return -1;
}
