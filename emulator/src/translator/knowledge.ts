import { UNKNOWN_FORM } from "../codegen/condition.ts";
import { View } from "../slots.ts";

/** The bytes from `low` up to `high` past a general register have been checked. Writing implies reading. */
export interface Window {
  readonly base: number;
  readonly low: number;
  readonly high: number;
  readonly write: boolean;
}

const WORDS = Math.ceil(View.end / 32);
const NO_WINDOWS: readonly Window[] = [];
const WINDOW_LIMIT = 12;

/** What is known at one point in a unit. */
export class Knowledge {
  /** A bit for each slot or view whose local is current. */
  private readonly cached: number[];
  /** Each condition field's form: a constant, `HOLDS_BITS` or `UNKNOWN_FORM`. */
  readonly forms: number[];
  windows: readonly Window[];

  constructor(from?: Knowledge) {
    this.cached = from ? from.cached.slice() : new Array(WORDS).fill(0);
    this.forms = from ? from.forms.slice() : new Array(8).fill(UNKNOWN_FORM);
    this.windows = from ? from.windows : NO_WINDOWS;
  }

  isCached(slot: number): boolean {
    return (this.cached[slot >> 5] & (1 << (slot & 31))) !== 0;
  }
  cache(slot: number): void {
    this.cached[slot >> 5] |= 1 << (slot & 31);
  }
  uncache(slot: number): void {
    this.cached[slot >> 5] &= ~(1 << (slot & 31));
  }

  covers(base: number, low: number, high: number, write: boolean): boolean {
    const { windows } = this;
    for (let i = 0; i < windows.length; i++) {
      const window = windows[i];
      if (window.base === base && window.low <= low && high <= window.high && (window.write || !write)) return true;
    }
    return false;
  }

  checked(window: Window): void {
    this.windows = [window, ...this.windows.slice(0, WINDOW_LIMIT)];
  }

  /** Register `target` has become `source` plus `displacement`; or something else, if `source` is -1. */
  moved(target: number, source: number, displacement: number): void {
    const { windows } = this;
    let matters = false;
    for (let i = 0; i < windows.length; i++) matters ||= windows[i].base === target || windows[i].base === source;
    if (!matters) return;
    const kept: Window[] = [];
    for (let i = 0; i < windows.length; i++) {
      const { base, low, high, write } = windows[i];
      if (base !== target) kept.push(windows[i]);
      if (base === source) kept.push({ base: target, low: low - displacement, high: high - displacement, write });
    }
    this.windows = kept.length > 2 * WINDOW_LIMIT ? kept.slice(0, WINDOW_LIMIT) : kept;
  }

  /** What still holds after other code has run, if that left register `base` as it was and closed no page. */
  keeping(base: number): Knowledge {
    const kept = new Knowledge();
    kept.windows = this.windows.filter((window) => window.base === base);
    return kept;
  }

  get hasWindows(): boolean {
    return this.windows.length > 0;
  }

  /** Keeps only what `other` knows too. */
  meet(other: Knowledge): void {
    for (let i = 0; i < WORDS; i++) this.cached[i] &= other.cached[i];
    for (let i = 0; i < 8; i++) if (this.forms[i] !== other.forms[i]) this.forms[i] = UNKNOWN_FORM;
    if (this.windows === other.windows) return;
    this.windows = this.windows.filter(({ base, low, high, write }) => other.covers(base, low, high, write));
  }
}
