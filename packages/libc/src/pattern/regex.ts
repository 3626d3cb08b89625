/**
 * POSIX matching: the leftmost match that is longest, and within it each subexpression in turn as long as it can be.
 * An automaton finds the whole match in linear time, and the match is then divided among the parts, from the top down.
 */
import { Automaton, type Spans, type Subject } from "./automaton.ts";
import { type Anchor, NEWLINE, type RegexNode, type RegexOptions, RegexParser } from "./regex-parser.ts";

export interface MatchOptions {
  /** Where the search begins. Anchors still see the text before it. */
  readonly from?: number;
  /** The text's start is not a line's. */
  readonly notLineStart?: boolean;
  readonly notLineEnd?: boolean;
  /** Only the bounds of the whole match are wanted. */
  readonly wholeOnly?: boolean;
}

const UNDERSCORE = 0x5f;

function hasGroup(node: RegexNode): boolean {
  if (node.kind === "repeat") return hasGroup(node.body);
  return node.kind === "group" || ("items" in node && node.items.some(hasGroup));
}

export class Regex {
  readonly groupCount: number;
  readonly #root: RegexNode;
  readonly #options: RegexOptions;
  readonly #hasReferences: boolean;
  readonly #whole: Automaton;
  /** For each node, its own automaton and those of its tails. */
  readonly #parts = new Map<RegexNode, Map<string, Automaton>>();

  /** Throws a `RegexError`. */
  constructor(pattern: string, options: RegexOptions) {
    const parser = new RegexParser(pattern, options);
    this.#root = parser.parse();
    this.#options = options;
    this.groupCount = parser.groupCount;
    this.#hasReferences = parser.hasReferences;
    this.#whole = new Automaton(this.#root, "forward", parser.hasReferences ? this.#spanCount : undefined);
  }

  get #spanCount(): number {
    return 2 * (this.groupCount + 1);
  }

  /** Throws a `RegexError` when back-references need too many steps. */
  match(codes: ArrayLike<number>, options: MatchOptions = {}): Spans | undefined {
    const subject = this.#subject(codes, options);
    if (this.#hasReferences) return this.#whole.backtrack(subject, options.from)?.slice(0, this.#spanCount);
    const spans = this.#whole.search(subject, options.from);
    if (spans === undefined || options.wholeOnly) return spans;
    while (spans.length < this.#spanCount) spans.push(-1);
    this.#divide(this.#root, subject, spans[0], spans[1], spans);
    return spans;
  }

  #subject(codes: ArrayLike<number>, { notLineStart, notLineEnd }: MatchOptions): Subject {
    const { rules, newline, ignoreCase } = this.#options;
    const inWord = (at: number): boolean =>
      at >= 0 && at < codes.length && (codes[at] === UNDERSCORE || rules.is("alnum", codes[at]));
    const anchors: Record<Anchor, (at: number) => boolean> = {
      lineStart: (at) => (at === 0 ? !notLineStart : newline && codes[at - 1] === NEWLINE),
      lineEnd: (at) => (at === codes.length ? !notLineEnd : newline && codes[at] === NEWLINE),
      wordStart: (at) => !inWord(at - 1) && inWord(at),
      wordEnd: (at) => inWord(at - 1) && !inWord(at),
    };
    return {
      codes,
      holds: (anchor, at) => anchors[anchor](at),
      same: (first, second) => first === second || (ignoreCase && rules.toLower(first) === rules.toLower(second)),
    };
  }

  #automaton(owner: RegexNode, key: string, make: () => Automaton): Automaton {
    const automata = this.#parts.get(owner) ?? new Map<string, Automaton>();
    const automaton = automata.get(key) ?? make();
    this.#parts.set(owner, automata.set(key, automaton));
    return automaton;
  }

  /** Where a match of `node` that begins at `from` can end, nearest first. */
  #ends(node: RegexNode, subject: Subject, from: number, to: number): number[] {
    return this.#automaton(node, "itself", () => new Automaton(node, "forward")).stops(subject, from, to);
  }

  /** Fills in the groups of `node`, which is known to match from `from` to `to`. */
  #divide(node: RegexNode, subject: Subject, from: number, to: number, spans: Spans): void {
    if (!hasGroup(node)) return;
    /** Where `tail`, what is left of `node` after some of its parts, can begin. */
    const startsOf = (key: string, tail: () => RegexNode): Set<number> =>
      new Set(this.#automaton(node, key, () => new Automaton(tail(), "backward")).stops(subject, to, from));
    const longest = (part: RegexNode, start: number, tailStarts: Set<number>): number =>
      this.#ends(part, subject, start, to).findLast((end) => tailStarts.has(end)) ?? to;

    if (node.kind === "group") {
      spans.splice(2 * node.group, 2, from, to);
      this.#divide(node.body, subject, from, to, spans);
    } else if (node.kind === "choice") {
      const chosen = node.items.find((item) => this.#ends(item, subject, from, to).at(-1) === to);
      if (chosen) this.#divide(chosen, subject, from, to, spans);
    } else if (node.kind === "sequence") {
      let start = from;
      for (const [index, item] of node.items.slice(0, node.items.findLastIndex(hasGroup) + 1).entries()) {
        const tail = (): RegexNode => ({ kind: "sequence", items: node.items.slice(index + 1) });
        const end = item.kind === "character" ? start + 1 : longest(item, start, startsOf(`${index}`, tail));
        this.#divide(item, subject, start, end, spans);
        start = end;
      }
    } else if (node.kind === "repeat") {
      // Only the last turn is reported. An empty match counts as one turn, if the body can be empty.
      if (node.most === 0 || (from === to && this.#ends(node.body, subject, to, to).length === 0)) return;
      let [start, end, tailStarts] = [from, from, new Set<number>()];
      for (let turns = 1; end < to || turns <= node.least; turns++) {
        const [least, most] = [Math.max(node.least - turns, 0), node.most - turns];
        if (most < Infinity || turns <= node.least + 1)
          tailStarts = startsOf(`${least},${most}`, () => ({ ...node, least, most }));
        start = end;
        end = longest(node.body, start, tailStarts);
      }
      this.#divide(node.body, subject, start, end, spans);
    }
  }
}
