import type { Call } from "../calls/call.ts";
import type { Task } from "../calls/tasks.ts";
import type { Keyword } from "./keywords.ts";
import { Diagnostic, type Item, type Statement } from "./syntax.ts";

export type Keywords = Record<string, Keyword<unknown>>;
export type KeywordValues<K extends Keywords> = {
  [Name in keyof K]: K[Name] extends Keyword<infer Value> ? Value : never;
};

export interface Command {
  readonly objectType: "*CMD";
  readonly summary: string;
  readonly keywords: Keywords;
  /** How many of the first keywords may be given by position. */
  readonly positions: number;
  readonly run: (values: never, call: Call) => unknown;
}

/** `run` has a call stack entry of its own. It sends completion messages to its caller, and throws escape messages. */
export const command = <K extends Keywords>(
  summary: string,
  positions: number,
  keywords: K,
  // biome-ignore lint/suspicious/noConfusingVoidType: most commands are plain functions
  run: (values: KeywordValues<K>, call: Call) => Task | void,
): Command => ({ objectType: "*CMD", summary, keywords, positions, run });

/** Matches what a statement gives with what a command takes. Throws a `Diagnostic`. */
export function readParameters<K extends Keywords>(
  statement: Statement,
  keywords: K,
  positions: number,
): KeywordValues<K> {
  const names = Object.keys(keywords);
  const given = new Map<string, readonly Item[]>();
  let hasKeyword = false;
  for (const [position, { keyword, items }] of statement.parameters.entries()) {
    if (keyword === undefined && hasKeyword) throw new Diagnostic("CPD0066");
    if (keyword === undefined && position >= positions) throw new Diagnostic("CPD0065", positions);
    const name = keyword ?? names[position];
    if (!names.includes(name)) throw new Diagnostic("CPD0043", name, names.join(", ") || "none");
    if (given.has(name)) throw new Diagnostic("CPD0045", name);
    given.set(name, items);
    hasKeyword ||= keyword !== undefined;
  }
  return Object.fromEntries(
    names.map((name) => [name, keywords[name].read(given.get(name), name)]),
  ) as KeywordValues<K>;
}
