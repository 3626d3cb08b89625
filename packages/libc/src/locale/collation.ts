/**
 * Sort keys in a language's order. `Intl.Collator` can compare, but gives no keys, and `strxfrm` needs them. So it sorts
 * the letters once, their ranks become weights, and `strcoll` compares the same keys.
 */

/** What tells letters apart, then accents, then case. A `letter` of 0 counts for nothing at that level. */
interface Weight {
  readonly letter: number;
  readonly accent: number;
  readonly variant: number;
}

/** Latin, Greek, Cyrillic, punctuation, currency signs and kana. Other scripts follow them, in code point order. */
const RANKED_BLOCKS = [
  [0x1, 0x24f],
  [0x300, 0x4ff],
  [0x1e00, 0x1eff],
  [0x2000, 0x20bf],
  [0x3040, 0x30ff],
];
/** Pairs that some languages count as one letter. */
const DIGRAPHS = "aa ch cs dh dz dž gj gy lj ll ly nj ny rr sh sz th ty xh zh zs".split(" ");
/** Letters that most languages count as two. */
const LIGATURES: Record<string, string> = { ß: "ss", æ: "ae", Æ: "AE", œ: "oe", Œ: "OE", ĳ: "ij", Ĳ: "IJ" };

const FIRST_UNRANKED = 0x1000;
const LEVEL_SEPARATOR = 1;
const FIRST_DIGIT = 2;
const RADIX = 254;

function pushDigits(key: number[], value: number, count: number): void {
  for (let place = count - 1; place >= 0; place--) key.push(FIRST_DIGIT + (Math.floor(value / RADIX ** place) % RADIX));
}

export class Collation {
  readonly #weights = new Map<string, Weight[]>();

  constructor(tag: string) {
    const [byLetter, byAccent, byVariant] = (["base", "accent", "variant"] as const).map(
      (sensitivity) => new Intl.Collator(tag, { sensitivity }).compare,
    );
    const letters = RANKED_BLOCKS.flatMap(([first, last]) =>
      Array.from({ length: last - first + 1 }, (_, offset) => String.fromCharCode(first + offset)),
    );
    const digraphs = DIGRAPHS.filter((pair) => byLetter(pair, `${pair[0]}\uffff`) > 0).flatMap((pair) => [
      pair,
      pair[0].toUpperCase() + pair[1],
      pair.toUpperCase(),
    ]);
    let [previous, weight] = ["", { letter: 0, accent: 0, variant: 0 }];
    for (const element of [...letters, ...digraphs].sort(byVariant)) {
      if (byLetter(previous, element) !== 0) weight = { letter: weight.letter + 1, accent: 0, variant: 0 };
      else if (byAccent(previous, element) !== 0) weight = { ...weight, accent: weight.accent + 1, variant: 0 };
      else weight = { ...weight, variant: weight.variant + 1 };
      this.#weights.set(element, [weight]);
      previous = element;
    }
    for (const [ligature, pair] of Object.entries(LIGATURES)) {
      if (byLetter(ligature, pair) !== 0) continue;
      const [first, second] = this.#weigh(pair);
      this.#weights.set(ligature, [{ ...first, accent: RADIX - 1 }, second]);
    }
  }

  #weigh(text: string): Weight[] {
    const characters = Array.from(text.normalize("NFC"));
    const weights: Weight[] = [];
    for (let at = 0; at < characters.length; at++) {
      const digraph = this.#weights.get(characters[at] + characters[at + 1]);
      const unranked = { letter: FIRST_UNRANKED + (characters[at].codePointAt(0) ?? 0), accent: 0, variant: 0 };
      weights.push(...(digraph ?? this.#weights.get(characters[at]) ?? [unranked]));
      if (digraph) at++;
    }
    return weights;
  }

  /** Numbers from 1 to 255. Only equal texts have equal keys. */
  keyOf(text: string): number[] {
    const weights = this.#weigh(text);
    const key: number[] = [];
    for (const { letter } of weights) if (letter > 0) pushDigits(key, letter, 3);
    key.push(LEVEL_SEPARATOR);
    for (const { accent } of weights) pushDigits(key, Math.min(accent, RADIX - 1), 1);
    key.push(LEVEL_SEPARATOR);
    for (const { variant } of weights) pushDigits(key, Math.min(variant, RADIX - 1), 1);
    key.push(LEVEL_SEPARATOR);
    for (const character of text) pushDigits(key, character.codePointAt(0) ?? 0, 3);
    return key;
  }
}
