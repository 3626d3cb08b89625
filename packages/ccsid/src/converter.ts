import { type ByteMap, byteMapOf, convertMapped, convertMappedWords, pairMapOf } from "./byte-map.ts";
import {
  type Codec,
  type Cursor,
  cursorOver,
  FIRST_PAIR,
  INCOMPLETE,
  INVALID,
  put,
  REPLACEMENT_CHARACTER,
  SHIFT,
  SHIFT_IN,
  type WriteOutcome,
} from "./codec.ts";
import { codecOf } from "./codecs.ts";

/** Why a conversion stopped. After `done`, these are E2BIG, EINVAL, EILSEQ and EILSEQ to `iconv`. */
export type Stop = "done" | "full" | "incomplete" | "invalid" | "unmappable";

export interface Progress {
  /** Unless the input is done, this is the offset of the character that stopped the conversion. */
  read: number;
  written: number;
  /** How many characters were substituted or skipped. */
  substituted: number;
  stop: Stop;
}

export type Remedy = "stop" | "substitute" | "skip";

export interface Remedies {
  /** For bytes that are no character of the source. The default is to stop. */
  invalid?: Remedy;
  /** For a character that the target lacks. The default is to stop. */
  unmappable?: Remedy;
}

const SOURCE_SHIFTED = 1;
const TARGET_SHIFTED = 2;
const HELD_SHIFT = 2;

/** Converts a stream piece by piece, as `iconv` does. Making one is cheap. */
export class Converter {
  /** All that is carried between calls, in 23 bits, so that it can be kept elsewhere. Zero is the initial state. */
  state = 0;
  readonly #source: Codec;
  readonly #target: Codec;
  readonly #byteMap: ByteMap;
  readonly #remedies: Required<Remedies>;
  /** A character that is not written yet, because it may pair with the next. */
  #held = 0;
  #substituted = 0;

  constructor(from: number, to: number, { invalid = "stop", unmappable = "stop" }: Remedies = {}) {
    this.#source = codecOf(from);
    this.#target = codecOf(to);
    this.#byteMap = byteMapOf(from, to);
    this.#remedies = { invalid, unmappable };
  }

  /**
   * Converts as many whole characters as it can. Bytes after `read` are to be offered again. Bytes of the output after
   * `written` may be spoilt.
   */
  convert(input: Uint8Array, output: Uint8Array): Progress {
    return this.#step(input, output, (from, to) => {
      if (this.state === 0) convertMappedWords(this.#byteMap, from, to);
      while (from.at < input.length) {
        if (!from.shifted && !to.shifted && !this.#held) convertMapped(this.#byteMap, from, to);
        if (from.at === input.length) break;
        const start = from.at;
        const stop = this.#convertCharacter(from, to);
        if (stop === "written") continue;
        from.at = start;
        return stop;
      }
      return "done";
    });
  }

  /**
   * For a caller that can convert text where it lies: what each two bytes become while the state is zero, or a negative
   * number if they need `convert`. It takes a millisecond to make.
   */
  get pairMap(): Int32Array {
    return pairMapOf(this.#byteMap);
  }

  /** Ends the stream: writes what returns the output to its initial state (at most four bytes), and resets. */
  finish(output: Uint8Array): Progress {
    return this.#step(new Uint8Array(), output, (from, to) => {
      if (this.#release(to) === "full" || (to.shifted && put(to, SHIFT_IN, 1) === "full")) return "full";
      from.shifted = false;
      to.shifted = false;
      return "done";
    });
  }

  #step(input: Uint8Array, output: Uint8Array, work: (from: Cursor, to: Cursor) => Stop): Progress {
    const from = cursorOver(input, (this.state & SOURCE_SHIFTED) !== 0);
    const to = cursorOver(output, (this.state & TARGET_SHIFTED) !== 0);
    this.#held = this.state >>> HELD_SHIFT;
    this.#substituted = 0;
    const stop = work(from, to);
    this.state = (this.#held << HELD_SHIFT) | (from.shifted ? SOURCE_SHIFTED : 0) | (to.shifted ? TARGET_SHIFTED : 0);
    return { read: from.at, written: to.at, substituted: this.#substituted, stop };
  }

  #convertCharacter(from: Cursor, to: Cursor): Stop | "written" {
    const character = this.#source.read(from);
    if (character === SHIFT) return "written";
    if (character === INCOMPLETE) return "incomplete";
    if (character === INVALID) return this.#remedy("invalid", to, from.shifted ? REPLACEMENT_CHARACTER : 0);
    const outcome = character >= FIRST_PAIR ? this.#writePair(to, character) : this.#write(to, character);
    return outcome === "unmappable" ? this.#remedy(outcome, to, character) : outcome;
  }

  #remedy(fault: keyof Remedies, to: Cursor, character: number): Stop | "written" {
    const remedy = this.#remedies[fault];
    if (remedy === "stop") return fault;
    if (this.#release(to) === "full") return "full";
    if (remedy === "substitute" && this.#target.writeSubstitute(to, character) === "full") return "full";
    this.#substituted++;
    return "written";
  }

  #write(to: Cursor, character: number): WriteOutcome {
    const { pairs } = this.#target;
    if (pairs.length === 0) return this.#target.write(to, character);
    const pair = pairs.findIndex(([first, second]) => first === this.#held && second === character);
    if (pair >= 0) return this.#release(to, FIRST_PAIR + pair);
    if (this.#release(to) === "full") return "full";
    if (!pairs.some(([first]) => first === character)) return this.#target.write(to, character);
    this.#held = character;
    return "written";
  }

  #writePair(to: Cursor, pair: number): WriteOutcome {
    const before = { at: to.at, shifted: to.shifted };
    const held = this.#held;
    for (const codePoint of this.#source.pairs[pair - FIRST_PAIR]) {
      const outcome = this.#write(to, codePoint);
      if (outcome === "written") continue;
      Object.assign(to, before);
      this.#held = held;
      return outcome;
    }
    return "written";
  }

  /** Writes the held character, or the pair that it began. */
  #release(to: Cursor, character = this.#held): WriteOutcome {
    if (character === 0) return "written";
    const outcome = this.#target.write(to, character);
    if (outcome !== "full") this.#held = 0;
    return outcome;
  }
}
