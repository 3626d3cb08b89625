import {
  type Codec,
  type Cursor,
  FIRST_PAIR,
  INCOMPLETE,
  INVALID,
  put,
  SHIFT,
  SHIFT_IN,
  SHIFT_OUT,
  type WriteOutcome,
} from "./codec.ts";
import { type Mapping, unpack } from "./packing.ts";
import { packedTables } from "./tables.generated.ts";

const SUBSTITUTE = 0x1a;
const DOUBLE_BYTE_SUBSTITUTE = 0xfefe;

function roundTripOf(table: number): Mapping[] {
  const { roundTrip, like } = packedTables[table]();
  return unpack(roundTrip, like === undefined ? [] : roundTripOf(like));
}

const lengthOf = (code: number) => (code < 0x100 ? 1 : code < 0x1_0000 ? 2 : code < 0x100_0000 ? 3 : 4);

/** One byte to a character. The other table codecs add their own ways to longer codes. */
export class SingleByteCodec implements Codec {
  readonly pairs: Codec["pairs"];
  protected readonly characters = new Map<number, number>();
  protected readonly codes = new Map<number, number>();

  constructor(table: number) {
    const { decodeOnly = "", encodeOnly = "", pairs = [] } = packedTables[table]();
    const both = [...roundTripOf(table), ...pairs.map(([code], index): Mapping => [code, FIRST_PAIR + index])];
    for (const [code, character] of both.concat(unpack(decodeOnly))) this.characters.set(code, character);
    for (const [code, character] of both.concat(unpack(encodeOnly))) this.codes.set(character, code);
    this.pairs = pairs.map(([, first, second]) => [first, second]);
  }

  read(from: Cursor): number {
    return this.characters.get(from.bytes[from.at++]) ?? INVALID;
  }

  write(to: Cursor, character: number): WriteOutcome {
    const code = this.codes.get(character);
    return code === undefined ? "unmappable" : this.writeCode(to, code);
  }

  writeSubstitute(to: Cursor, _character: number): WriteOutcome {
    return this.write(to, SUBSTITUTE);
  }

  protected writeCode(to: Cursor, code: number): WriteOutcome {
    return put(to, code, lengthOf(code));
  }
}

/** EUC, Shift JIS, Big5 and GBK: the first bytes of a character tell that more follow. */
export class MultipleByteCodec extends SingleByteCodec {
  readonly #prefixes = new Set<number>();
  readonly #lastBytes = new Set<number>();

  constructor(table: number) {
    super(table);
    for (const code of this.characters.keys()) {
      if (code > 0xff) this.#lastBytes.add(code & 0xff);
      for (let prefix = code >>> 8; prefix > 0; prefix >>>= 8) this.#prefixes.add(prefix);
    }
  }

  override read(from: Cursor): number {
    let end = from.at;
    let code = from.bytes[end++];
    while (this.#prefixes.has(code)) {
      if (end === from.bytes.length) return INCOMPLETE;
      code = code * 0x100 + from.bytes[end++];
    }
    const character = this.characters.get(code) ?? INVALID;
    // A byte that can end no character starts the next one: a stray lead byte must not swallow a newline.
    const overran = character === INVALID && code > 0xff && !this.#lastBytes.has(code & 0xff);
    from.at = overran ? end - 1 : end;
    return character;
  }
}

/** Mixed EBCDIC: characters are two bytes long from a shift-out to the next shift-in. */
export class ShiftedCodec extends SingleByteCodec {
  override read(from: Cursor): number {
    const first = from.bytes[from.at];
    if (first === SHIFT_OUT || first === SHIFT_IN) {
      from.shifted = first === SHIFT_OUT;
      from.at++;
      return SHIFT;
    }
    if (!from.shifted) return super.read(from);
    if (from.at + 1 === from.bytes.length) return INCOMPLETE;
    const second = from.bytes[from.at + 1];
    from.at += second === SHIFT_IN ? 1 : 2;
    return first === 0 ? INVALID : (this.characters.get((first << 8) | second) ?? INVALID);
  }

  override writeSubstitute(to: Cursor, character: number): WriteOutcome {
    return character > 0xff ? this.writeCode(to, DOUBLE_BYTE_SUBSTITUTE) : super.writeSubstitute(to, character);
  }

  protected override writeCode(to: Cursor, code: number): WriteOutcome {
    const double = code > 0xff;
    if (double === to.shifted) return super.writeCode(to, code);
    const outcome = super.writeCode(to, code | (double ? SHIFT_OUT << 16 : SHIFT_IN << 8));
    if (outcome === "written") to.shifted = double;
    return outcome;
  }
}
