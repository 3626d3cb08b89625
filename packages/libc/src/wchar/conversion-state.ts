/** Converting one character at a time. No locale has shift states, so a state is only a character's unfinished part. */
import type { Address } from "@pase/emulator";
import { ErrnoError, type GuestThread } from "@pase/kernel";
import { cStatic, cTypedef, long } from "../declare/index.ts";
import { FIRST_NON_ASCII } from "../locale/codeset.ts";
import { localeOf } from "../locale/current.ts";

/** Its first byte is a count of the bytes that wait in the next three, or `HALF_PAIR`. */
export const mbstate_t = cTypedef("mbstate_t", long);

/** The state's last two bytes are half of a UTF-16 surrogate pair. */
export const HALF_PAIR = 0x80;
export const INCOMPLETE = -2;
const STATE_SIZE = 4;

/** Gives a function its own hidden state, for when its caller passes none. */
export function stateOrHidden(): (thread: GuestThread, state: Address) => Address {
  const hidden = cStatic(mbstate_t);
  return ({ image }, state) => state || hidden.address(image);
}

export interface Reading {
  /** Undefined while the character is incomplete. */
  readonly code: number | undefined;
  /** How many of the caller's bytes it took. */
  readonly length: number;
}

/** Looks at no more bytes than the character has. Without a `state`, an unfinished character is forgotten. Throws EILSEQ. */
export function readCharacter(
  thread: GuestThread,
  source: Address,
  limit: number,
  state: Address,
  lastCode?: number,
): Reading {
  const { memory } = thread;
  const waiting = state && memory.u8(state);
  if (waiting === 0 && limit > 0 && memory.u8(source) < FIRST_NON_ASCII) return { code: memory.u8(source), length: 1 };
  const { codeset } = localeOf(thread);
  if (waiting >= STATE_SIZE) throw new ErrnoError("EINVAL");
  const bytes = new Uint8Array(STATE_SIZE);
  if (waiting > 0) {
    bytes.set(memory.read(state + 1, waiting));
    memory.setU32(state, 0);
  }
  for (let length = 1; length <= limit; length++) {
    bytes[waiting + length - 1] = memory.u8(source + length - 1);
    const decoded = codeset.decode(bytes.slice(0, waiting + length), 0, lastCode);
    if (typeof decoded !== "string") return { code: decoded.code, length };
    if (decoded === "invalid" || waiting + length === STATE_SIZE) throw new ErrnoError("EILSEQ");
  }
  if (state) memory.write(state, Uint8Array.of(waiting + limit, ...bytes.subarray(0, STATE_SIZE - 1)));
  return { code: undefined, length: limit };
}

/** What `mbrtowc` and its kin return. */
export const resultOf = ({ code, length }: Reading): number =>
  code === undefined ? INCOMPLETE : code === 0 ? 0 : length;

export function encoded(thread: GuestThread, code: number): Uint8Array {
  const bytes = localeOf(thread).codeset.encode(code);
  if (!bytes) throw new ErrnoError("EILSEQ");
  return bytes;
}

/** With no place to write to, it counts the terminator's one byte. */
export function writeCharacter(thread: GuestThread, to: Address, code: number): number {
  if (to === 0) return 1;
  const bytes = encoded(thread, code);
  thread.memory.write(to, bytes);
  return bytes.length;
}
