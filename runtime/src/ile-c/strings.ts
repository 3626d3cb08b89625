import { decodeText, encodeText } from "@pase/ccsid";
import type { ActivationGroup } from "../calls/activation.ts";
import type { Call } from "../calls/call.ts";
import { input, optional } from "../calls/parameters.ts";
import { int4, pointer, storage, uint4 } from "../data/types.ts";
import type { SpacePointer } from "../storage/pointers.ts";
import { address, int, routine, size } from "./routine.ts";

/** Strings of `char` or of the 2-byte `wchar_t`. Here one is a JavaScript string with a code unit for each element. */
export class Elements {
  readonly width: 1 | 2;

  constructor(width: 1 | 2) {
    this.width = width;
  }

  block(at: SpacePointer, count: number): string {
    const bytes = at.read(count * this.width);
    let text = "";
    for (let index = 0; index < bytes.length; index += this.width) {
      text += String.fromCharCode(this.width === 1 ? bytes[index] : (bytes[index] << 8) | bytes[index + 1]);
    }
    return text;
  }

  /** How many elements come before the first that is `unit`, or `limit` if none of so many is. */
  indexOf(at: SpacePointer, unit: number, limit = Number.MAX_SAFE_INTEGER): number {
    if (this.width === 1) {
      const index = at.space.indexOf(at.offset, unit & 0xff, limit);
      return index < 0 ? limit : index;
    }
    let count = 0;
    while (count < limit && at.space.readUnsigned(at.offset + 2 * count, 2) !== (unit & 0xffff)) count++;
    return count;
  }

  string(at: SpacePointer, limit?: number): string {
    return this.block(at, this.indexOf(at, 0, limit));
  }

  /** Returns `at`. */
  store(at: SpacePointer, text: string): SpacePointer {
    const { width } = this;
    at.write(
      new Uint8Array(text.length * width).map(
        (_, index) => text.charCodeAt(index / width) >> (8 * (width - 1 - (index % width))),
      ),
    );
    return at;
  }

  fill(at: SpacePointer, unit: number, count: number): SpacePointer {
    at.space.check(at.offset, count * this.width, true);
    if (this.width === 1) at.fill(unit, count);
    else this.store(at, String.fromCharCode(unit).repeat(count));
    return at;
  }

  /** A pointer to an element, or null for the index -1. */
  element(at: SpacePointer, index: number): SpacePointer | null {
    return index < 0 ? null : at.plus(index * this.width);
  }
}

/** What an element stands for in the C locale, which knows only the portable characters. */
export function characterOf({ job }: Call, unit: number): string {
  const character =
    unit >= 0 && unit <= 0xff ? decodeText(Uint8Array.of(unit), job.defaultCcsid).replace("\u0085", "\n") : "";
  return character <= "\x7f" ? character : "";
}

export function changeCase(call: Call, unit: number, change: "toLowerCase" | "toUpperCase"): number {
  const character = characterOf(call, unit);
  return /[a-z]/i.test(character) ? encodeText(character[change](), call.job.defaultCcsid)[0] : unit;
}

const order = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
const folded = (call: Call, text: string): string =>
  text.replace(/./gs, (unit) => String.fromCharCode(changeCase(call, unit.charCodeAt(0), "toLowerCase")));

function span(text: string, set: string, isInSet: boolean): number {
  let length = 0;
  while (length < text.length && set.includes(text[length]) === isInSet) length++;
  return length;
}

const tokenizerState = (group: ActivationGroup): SpacePointer => group.allocate(pointer.size);

/** The routines that come in both widths, by their narrow names. */
function stringRoutines(chars: Elements) {
  const [pair, bounded] = [
    { a: address, b: address },
    { a: address, b: address, count: size },
  ];
  const search = { text: address, unit: int };
  const end = (at: SpacePointer): SpacePointer => at.plus(chars.indexOf(at, 0) * chars.width);
  const append = (to: SpacePointer, from: SpacePointer, limit?: number): SpacePointer => {
    chars.store(end(to), `${chars.string(from, limit)}\0`);
    return to;
  };
  const find = (at: SpacePointer, unit: number, method: "indexOf" | "lastIndexOf"): SpacePointer | null =>
    chars.element(at, `${chars.string(at)}\0`[method](String.fromCharCode(chars.width === 1 ? unit & 0xff : unit)));
  const nextToken = (
    given: SpacePointer | undefined,
    separators: SpacePointer,
    state: SpacePointer,
  ): SpacePointer | null => {
    const at = given ?? pointer.read(state, { ccsid: 0 });
    if (!at) return null;
    const [text, set] = [chars.string(at), chars.string(separators)];
    const start = span(text, set, true);
    const stop = start + span(text.slice(start), set, false);
    if (stop < text.length) chars.store(at.plus(stop * chars.width), "\0");
    state.writePointer(chars.element(at, stop < text.length ? stop + 1 : -1));
    return chars.element(at, start < text.length ? start : -1);
  };
  const move = routine(bounded, pointer, ({ a, b, count }) => {
    b.copyWithTags(a, count * chars.width);
    return a;
  });
  const compare = routine(pair, int4, ({ a, b }) => order(chars.string(a), chars.string(b)));
  return {
    strlen: routine({ text: address }, uint4, ({ text }) => chars.indexOf(text, 0)),
    strcpy: routine(pair, pointer, ({ a, b }) => chars.store(a, `${chars.string(b)}\0`)),
    strncpy: routine(bounded, pointer, ({ a, b, count }) => {
      const text = chars.string(b, count);
      return chars.store(chars.fill(a, 0, count), text);
    }),
    strcat: routine(pair, pointer, ({ a, b }) => append(a, b)),
    strncat: routine(bounded, pointer, ({ a, b, count }) => append(a, b, count)),
    strcmp: compare,
    strcoll: compare,
    strncmp: routine(bounded, int4, ({ a, b, count }) => order(chars.string(a, count), chars.string(b, count))),
    stricmp: routine(pair, int4, ({ a, b }, call) =>
      order(folded(call, chars.string(a)), folded(call, chars.string(b))),
    ),
    strnicmp: routine(bounded, int4, ({ a, b, count }, call) =>
      order(folded(call, chars.string(a, count)), folded(call, chars.string(b, count))),
    ),
    strxfrm: routine({ ...bounded, a: optional(address) }, uint4, ({ a, b, count }) => {
      const text = chars.string(b);
      if (a && text.length < count) chars.store(a, `${text}\0`);
      return text.length;
    }),
    strchr: routine(search, pointer, ({ text, unit }) => find(text, unit, "indexOf")),
    strrchr: routine(search, pointer, ({ text, unit }) => find(text, unit, "lastIndexOf")),
    strstr: routine(pair, pointer, ({ a, b }) => chars.element(a, chars.string(a).indexOf(chars.string(b)))),
    strspn: routine(pair, uint4, ({ a, b }) => span(chars.string(a), chars.string(b), true)),
    strcspn: routine(pair, uint4, ({ a, b }) => span(chars.string(a), chars.string(b), false)),
    strpbrk: routine(pair, pointer, ({ a, b }) => {
      const text = chars.string(a);
      const index = span(text, chars.string(b), false);
      return chars.element(a, index < text.length ? index : -1);
    }),
    strtok: routine({ text: optional(address), set: address }, pointer, ({ text, set }, { group }) =>
      nextToken(text, set, group.local(tokenizerState)),
    ),
    strtok_r: routine(
      { text: optional(address), set: address, state: input(storage) },
      pointer,
      ({ text, set, state }) => nextToken(text, set, state),
    ),
    // Unlike PASE's, ILE's memcpy keeps tags.
    memcpy: move,
    memmove: move,
    memset: routine({ ...search, count: size }, pointer, ({ text, unit, count }) => chars.fill(text, unit, count)),
    memcmp: routine(bounded, int4, ({ a, b, count }) => order(chars.block(a, count), chars.block(b, count))),
    memicmp: routine(bounded, int4, ({ a, b, count }, call) =>
      order(folded(call, chars.block(a, count)), folded(call, chars.block(b, count))),
    ),
    memchr: routine({ ...search, count: size }, pointer, ({ text, unit, count }) => {
      const index = chars.indexOf(text, unit, count);
      return chars.element(text, index < count ? index : -1);
    }),
    strset: routine(search, pointer, ({ text, unit }) => chars.fill(text, unit, chars.indexOf(text, 0))),
    strnset: routine({ ...search, count: size }, pointer, ({ text, unit, count }) =>
      chars.fill(text, unit, chars.indexOf(text, 0, count)),
    ),
  };
}

const narrow = stringRoutines(new Elements(1));
const { stricmp, strnicmp, strtok, strtok_r, memicmp, strset, strnset, ...wide } = stringRoutines(new Elements(2));

export const STRING_ROUTINES = {
  ...narrow,
  ...{ strcmpi: narrow.stricmp, strcasecmp: narrow.stricmp, strncasecmp: narrow.strnicmp },
  ...Object.fromEntries(
    Object.entries(wide).map(([name, each]) => [name.replace(/^str/, "wcs").replace(/^mem/, "wmem"), each]),
  ),
  ...{ wcswcs: wide.strstr, wcstok: strtok_r, __wcsicmp: stricmp, __wcsnicmp: strnicmp },
};
