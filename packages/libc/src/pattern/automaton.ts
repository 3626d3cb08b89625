/** Thompson's construction, and the two ways of running it: all paths at once, or one at a time for back-references. */
import type { CharacterTest } from "../locale/characters.ts";
import { type Anchor, RegexError, type RegexNode } from "./regex-parser.ts";

export interface Subject {
  readonly codes: ArrayLike<number>;
  holds(anchor: Anchor, at: number): boolean;
  same(first: number, second: number): boolean;
}

/** Group n starts at index 2n and ends at 2n + 1. Both are -1 if it took no part. */
export type Spans = number[];

type State = { visit: number; next: State | undefined } & (
  | { kind: "accept" }
  | { kind: "character"; test: CharacterTest }
  | { kind: "anchor"; anchor: Anchor }
  | { kind: "fork"; other: State }
  | { kind: "reference"; group: number }
  /** Notes the position in a slot: a group's bound, or the start of a loop's turn. */
  | { kind: "note"; slot: number }
  /** Ends a loop's turn. One that matched nothing leaves by `other`. */
  | { kind: "turn"; slot: number; other: State }
);

const MAX_STATES = 200_000;
const MAX_BACKTRACKING_STEPS = 30_000_000;

export class Automaton {
  readonly #start: State;
  readonly #step: 1 | -1;
  /** Undefined when the automaton only finds bounds. */
  #slotCount: number | undefined;
  #size = 0;
  #visit = 0;

  constructor(root: RegexNode, direction: "forward" | "backward", spanCount?: number) {
    this.#step = direction === "forward" ? 1 : -1;
    this.#slotCount = spanCount;
    this.#start = this.#build(root, { kind: "accept", visit: 0, next: undefined });
  }

  #build(node: RegexNode, next: State): State {
    if (++this.#size > MAX_STATES) throw new RegexError("REG_ESPACE");
    switch (node.kind) {
      case "sequence":
        return (this.#step > 0 ? node.items.toReversed() : node.items).reduce(
          (rest, item) => this.#build(item, rest),
          next,
        );
      case "choice":
        return node.items.map((item) => this.#build(item, next)).reduceRight((other, first) => fork(first, other));
      case "group":
        if (this.#slotCount === undefined) return this.#build(node.body, next);
        return note(2 * node.group, this.#build(node.body, note(2 * node.group + 1, next)));
      case "repeat": {
        let rest = node.most === Infinity ? this.#loop(node.body, next) : next;
        for (let n = node.least; n < node.most && node.most < Infinity; n++)
          rest = fork(this.#build(node.body, rest), next);
        for (let n = 0; n < node.least; n++) rest = this.#build(node.body, rest);
        return rest;
      }
      default:
        return { ...node, visit: 0, next };
    }
  }

  #loop(body: RegexNode, exit: State): State {
    const head = fork(exit, exit);
    if (this.#slotCount === undefined) head.next = this.#build(body, head);
    else {
      const slot = this.#slotCount++;
      head.next = note(slot, this.#build(body, { kind: "turn", visit: 0, next: head, slot, other: exit }));
    }
    return head;
  }

  /** Adds to `live` the states that wait for a character after `from`. Returns whether it reached the end. */
  #spread(from: State | undefined, subject: Subject, at: number, live: State[], pending: State[]): boolean {
    let accepted = false;
    for (let state = from; state !== undefined; ) {
      let next: State | undefined;
      if (state.visit !== this.#visit) {
        state.visit = this.#visit;
        if (state.kind === "character") live.push(state);
        else if (state.kind === "accept") accepted = true;
        else if (state.kind !== "anchor" || subject.holds(state.anchor, at)) next = state.next;
        if (state.kind === "fork") pending.push(state.other);
      }
      state = next ?? pending.pop();
    }
    return accepted;
  }

  /**
   * Runs from `from` to at most `to`, and reports each match. With `searching`, matches may begin at later places too,
   * until one is found; of the paths that meet, the one that began first goes on.
   */
  #run(
    subject: Subject,
    from: number,
    to: number,
    searching: boolean,
    report: (start: number, end: number) => void,
  ): void {
    const pending: State[] = [];
    let [waiting, origins]: [State[], number[]] = [[], []];
    let earliest = Infinity;
    for (let at = from, code = 0; ; at += this.#step) {
      const [live, liveOrigins]: [State[], number[]] = [[], []];
      const begins = at === from || (searching && earliest === Infinity);
      this.#visit++;
      for (let index = 0; index < waiting.length + (begins ? 1 : 0); index++) {
        const state = waiting.at(index);
        const origin = state ? origins[index] : at;
        if (origin > earliest || (state?.kind === "character" && !state.test(code))) continue;
        if (this.#spread(state ? state.next : this.#start, subject, at, live, pending)) {
          earliest = origin;
          report(origin, at);
        }
        while (liveOrigins.length < live.length) liveOrigins.push(origin);
      }
      if (at === to || (live.length === 0 && !(searching && earliest === Infinity))) return;
      waiting = live;
      origins = liveOrigins;
      code = subject.codes[this.#step > 0 ? at : at - 1];
    }
  }

  /** The bounds of the leftmost match that is longest. */
  search(subject: Subject, from = 0): Spans | undefined {
    let found: Spans | undefined;
    this.#run(subject, from, subject.codes.length, true, (start, end) => {
      found = [start, end];
    });
    return found;
  }

  /** Each place at which a match from `from` can stop, nearest first. */
  stops(subject: Subject, from: number, to: number): number[] {
    const stops: number[] = [];
    this.#run(subject, from, to, false, (_, end) => stops.push(end));
    return stops;
  }

  /** As `search`, by trying every path, which lets back-references see their groups. */
  backtrack(subject: Subject, from = 0): Spans | undefined {
    const { codes } = subject;
    let steps = 0;
    for (let start = from; start <= codes.length; start++) {
      let best: Spans | undefined;
      const pending = [{ state: this.#start, at: start, slots: new Array<number>(this.#slotCount ?? 0).fill(-1) }];
      for (let path = pending.pop(); path && best?.[1] !== codes.length; path = pending.pop()) {
        let { at, slots } = path;
        for (let state: State | undefined = path.state; state && at >= 0; ) {
          if (++steps > MAX_BACKTRACKING_STEPS) throw new RegexError("REG_ESPACE");
          if (state.kind === "character") at = at < codes.length && state.test(codes[at]) ? at + 1 : -1;
          else if (state.kind === "anchor") at = subject.holds(state.anchor, at) ? at : -1;
          else if (state.kind === "fork") pending.push({ state: state.other, at, slots });
          else if (state.kind === "note") slots = slots.with(state.slot, at);
          else if (state.kind === "reference")
            at = afterCopy(subject, slots[2 * state.group], slots[2 * state.group + 1], at);
          else if (state.kind === "accept" && at > (best?.[1] ?? -1)) best = [start, at, ...slots.slice(2)];
          if (state.kind !== "turn" || slots[state.slot] !== at) state = state.next;
          else {
            // An empty turn is the last resort: leaving the loop without it is already pending, and goes first.
            pending.splice(-1, 0, { state: state.other, at, slots });
            state = undefined;
          }
        }
      }
      if (best) return best;
    }
    return undefined;
  }
}

const fork = (next: State, other: State): State => ({ kind: "fork", visit: 0, next, other });
const note = (slot: number, next: State): State => ({ kind: "note", visit: 0, next, slot });

/** The place after a copy, at `at`, of the text from `start` to `end`; -1 if there is none. */
function afterCopy({ codes, same }: Subject, start: number, end: number, at: number): number {
  if (end < 0 || at + end - start > codes.length) return -1;
  for (let offset = 0; offset < end - start; offset++) if (!same(codes[start + offset], codes[at + offset])) return -1;
  return at + end - start;
}
