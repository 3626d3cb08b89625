/** Field splitting, on text that remembers how it was quoted. */
import type { ByteString } from "@pase/kernel";

export interface Piece {
  readonly text: ByteString;
  /**
   * `quoted` text is left alone, `written` text may be a pattern, and `expanded` text may be split too. A `boundary`
   * stands between two positional parameters, and its text joins them where there are no fields.
   */
  readonly kind: "quoted" | "written" | "expanded" | "boundary";
}

export const DEFAULT_SEPARATORS = " \t\n";

export const joinPieces = (pieces: readonly Piece[]): ByteString => pieces.reduce((all, { text }) => all + text, "");

/** In the notation of `Wildcard`, where a backslash quotes. */
export function patternOf(pieces: readonly Piece[]): ByteString {
  return pieces.map(({ text, kind }) => (kind === "quoted" ? text.replace(/[\\*?[\]!^-]/g, "\\$&") : text)).join("");
}

export function mayBePattern(pieces: readonly Piece[]): boolean {
  const unquotedHas = (wanted: RegExp): boolean =>
    pieces.some(({ text, kind }) => kind !== "quoted" && wanted.test(text));
  return unquotedHas(/[*?]/) || (unquotedHas(/\[/) && unquotedHas(/\]/));
}

/** With a `limit`, as for `read`, the last field takes the rest of the text if that is more than one field. */
export function splitFields(pieces: readonly Piece[], separators: ByteString, limit = Infinity): Piece[][] {
  const fields: Piece[][] = [];
  let field: Piece[] = [];
  /** White space ended the last field, so a separator that follows belongs with it. */
  let afterBlank = false;
  /** Where the last field that the limit allows begins. */
  let last: { piece: number; offset: number } | undefined;
  const begin = (piece: number, offset: number): void => {
    if (fields.length === limit - 1) last ??= { piece, offset };
  };
  const end = (): void => {
    fields.push(field);
    field = [];
  };

  for (const [index, piece] of pieces.entries()) {
    const { text, kind } = piece;
    if (kind === "boundary") {
      if (field.length > 0) end();
      afterBlank = false;
    } else if (kind !== "expanded") {
      begin(index, 0);
      field.push(piece);
    }
    for (let start = 0, at = 0; kind === "expanded" && at <= text.length; at++) {
      if (at < text.length && !separators.includes(text[at])) continue;
      if (at > start) {
        begin(index, start);
        field.push({ text: text.slice(start, at), kind });
      }
      start = at + 1;
      if (at === text.length) break;
      const isBlank = DEFAULT_SEPARATORS.includes(text[at]);
      if (isBlank && field.length === 0) continue;
      if (field.length > 0 || !afterBlank) {
        begin(index, at);
        end();
      }
      afterBlank = isBlank;
    }
  }
  if (field.length > 0) end();
  if (last === undefined || fields.length <= limit) return fields;
  const rest = [
    { ...pieces[last.piece], text: pieces[last.piece].text.slice(last.offset) },
    ...pieces.slice(last.piece + 1),
  ];
  return [...fields.slice(0, limit - 1), withoutTrailingBlanks(rest, separators)];
}

function withoutTrailingBlanks(pieces: Piece[], separators: ByteString): Piece[] {
  const { text, kind } = pieces[pieces.length - 1];
  let end = text.length;
  while (
    kind === "expanded" &&
    end > 0 &&
    separators.includes(text[end - 1]) &&
    DEFAULT_SEPARATORS.includes(text[end - 1])
  )
    end--;
  return pieces.with(-1, { text: text.slice(0, end), kind });
}
