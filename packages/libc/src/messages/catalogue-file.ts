/**
 * The file that `gencat` writes. A header holds the magic number, the count of sets and the highest set number. Each set
 * follows, as its number, its count of messages, and for each message its number, length and offset. The texts come last.
 */
import { type ByteString, bytesOf } from "@pase/kernel";

/** Messages by set, then by number. */
export type Catalogue<T> = Map<number, Map<number, T>>;

const MAGIC = 505;
const [HEADER_SIZE, SET_SIZE, MESSAGE_SIZE] = [28, 4, 8];
/** Set numbers, message numbers and lengths all have 16 bits. */
export const CATALOGUE_LIMIT = 0xffff;

/** Where each text lies in the file. Undefined if the file is no catalogue, or is damaged. */
export function indexCatalogue(file: Uint8Array): Catalogue<{ offset: number; length: number }> | undefined {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  if (file.length < HEADER_SIZE || view.getUint32(0) !== MAGIC) return undefined;
  const sets: Catalogue<{ offset: number; length: number }> = new Map();
  for (let left = view.getUint16(4), at = HEADER_SIZE; left > 0; left--) {
    if (at + SET_SIZE > file.length) return undefined;
    const [messages, end] = [new Map(), at + SET_SIZE + MESSAGE_SIZE * view.getUint16(at + 2)];
    if (end > file.length) return undefined;
    sets.set(view.getUint16(at), messages);
    for (at += SET_SIZE; at < end; at += MESSAGE_SIZE) {
      const [length, offset] = [view.getUint16(at + 2), view.getUint32(at + 4)];
      if (offset + length > file.length) return undefined;
      messages.set(view.getUint16(at), { offset, length });
    }
  }
  return sets;
}

const byNumber = <T>(items: Map<number, T>): [number, T][] => [...items].sort(([a], [b]) => a - b);

export function writeCatalogue(catalogue: Catalogue<ByteString>): Uint8Array {
  const sets = byNumber(catalogue);
  const texts = sets.flatMap(([, messages]) => byNumber(messages).map(([, text]) => `${text}\0`));
  let offset = HEADER_SIZE + sets.length * SET_SIZE + texts.length * MESSAGE_SIZE;
  const file = bytesOf("\0".repeat(offset) + texts.join(""));
  const view = new DataView(file.buffer);
  view.setUint32(0, MAGIC);
  view.setUint16(4, sets.length);
  view.setUint16(6, sets.at(-1)?.[0] ?? 0);
  let at = HEADER_SIZE;
  for (const [set, messages] of sets) {
    view.setUint16(at, set);
    view.setUint16(at + 2, messages.size);
    at += SET_SIZE;
    for (const [number, text] of byNumber(messages)) {
      view.setUint16(at, number);
      view.setUint16(at + 2, text.length);
      view.setUint32(at + 4, offset);
      at += MESSAGE_SIZE;
      offset += text.length + 1;
    }
  }
  return file;
}
