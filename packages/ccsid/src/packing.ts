/** A character's bytes as one big-endian number, and its code point. */
export type Mapping = readonly [code: number, codePoint: number];

/** Lists of mappings, each sorted by code and packed by `pack`. */
export interface PackedTable {
  /** The table whose order of characters predicts this one's. */
  readonly like?: number;
  readonly roundTrip: string;
  readonly decodeOnly?: string;
  readonly encodeOnly?: string;
  readonly pairs?: readonly (readonly [code: number, first: number, second: number])[];
}

// A list is packed as runs. In a run the codes are consecutive, and each code point is the one that follows its
// predecessor in the model (national standards and IBM's pages mostly order ideographs alike), or else the next in
// Unicode. A run is a head, which holds two flags and the step to its first code point; then, as flagged, the step to
// its first code and its length. Numbers are variable-length, five bits to a character.
const HAS_GAP = 1;
const HAS_LENGTH = 2;
const FLAGS = 4;
const RADIX = 32;
const FINAL_DIGIT = "0".charCodeAt(0);
const INNER_DIGIT = "]".charCodeAt(0);

function predictor(model: readonly Mapping[]): (codePoint: number) => number {
  const successors = new Map(model.slice(1).map(([, codePoint], index) => [model[index][1], codePoint]));
  return (codePoint) => successors.get(codePoint) ?? codePoint + 1;
}

const zigzag = (step: number) => (step < 0 ? -2 * step - 1 : 2 * step);
const unzigzag = (value: number) => (value & 1 ? -(value + 1) / 2 : value / 2);

function digits(value: number): string {
  if (value < RADIX) return String.fromCharCode(FINAL_DIGIT + value);
  return String.fromCharCode(INNER_DIGIT + (value % RADIX)) + digits(Math.floor(value / RADIX));
}

export function pack(mappings: readonly Mapping[], model: readonly Mapping[] = []): string {
  const successor = predictor(model);
  const continuesRun = (index: number) =>
    mappings[index][0] === mappings[index - 1][0] + 1 && mappings[index][1] === successor(mappings[index - 1][1]);
  let packed = "";
  for (let start = 0, end = 1; start < mappings.length; start = end++) {
    while (end < mappings.length && continuesRun(end)) end++;
    const [lastCode, lastPoint] = mappings[start - 1] ?? [0, 0];
    const [code, codePoint] = mappings[start];
    const flags = (code === lastCode + 1 ? 0 : HAS_GAP) | (end - start > 1 ? HAS_LENGTH : 0);
    packed += digits(zigzag(codePoint - lastPoint) * FLAGS + flags);
    if (flags & HAS_GAP) packed += digits(code - lastCode);
    if (flags & HAS_LENGTH) packed += digits(end - start);
  }
  return packed;
}

export function unpack(packed: string, model: readonly Mapping[] = []): Mapping[] {
  const successor = predictor(model);
  let at = 0;
  const number = (): number => {
    const digit = packed.charCodeAt(at++);
    return digit >= INNER_DIGIT ? digit - INNER_DIGIT + RADIX * number() : digit - FINAL_DIGIT;
  };
  const mappings: Mapping[] = [];
  for (let code = 0, codePoint = 0; at < packed.length; ) {
    const head = number();
    code += head & HAS_GAP ? number() : 1;
    codePoint += unzigzag(Math.floor(head / FLAGS));
    mappings.push([code, codePoint]);
    for (let left = head & HAS_LENGTH ? number() - 1 : 0; left > 0; left--) {
      codePoint = successor(codePoint);
      mappings.push([++code, codePoint]);
    }
  }
  return mappings;
}
