/** Regular expressions on bytes, for `grep`, `sed` and `expr`. */
import { type ByteString, bytesOf } from "@pase/kernel";
import { asciiRules, Regex, RegexError, regexMessage } from "@pase/libc";
import { Failure } from "../failure.ts";

/** The start and end of the match, then of each group. Both are -1 for a group that took no part. */
export type Spans = number[];

export class Expression {
  readonly #pattern: ByteString;
  readonly #regex: Regex;

  constructor(pattern: ByteString, { extended = false, ignoreCase = false } = {}) {
    this.#pattern = pattern;
    this.#regex = this.#reporting(
      () => new Regex(pattern, { extended, ignoreCase, newline: false, rules: asciiRules }),
    );
  }

  get groupCount(): number {
    return this.#regex.groupCount;
  }

  test(text: ByteString): boolean {
    return this.#reporting(() => this.#regex.match(bytesOf(text), { wholeOnly: true })) !== undefined;
  }

  /** Each match in turn. An empty one directly after another does not count. */
  *matches(text: ByteString): Generator<Spans> {
    const codes = bytesOf(text);
    for (let [from, lastEnd] = [0, -1]; from <= text.length; ) {
      const spans = this.#reporting(() => this.#regex.match(codes, { from }));
      if (!spans) return;
      if (spans[1] > lastEnd) yield spans;
      [from, lastEnd] = [Math.max(spans[1], spans[0] + 1), spans[1]];
    }
  }

  #reporting<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof RegexError ? new Failure(`${this.#pattern}: ${regexMessage(error)}`) : error;
    }
  }
}
