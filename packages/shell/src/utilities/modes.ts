/** Permissions as `chmod`, `mkdir` and `umask` write them. */
import { type ByteString, PERMISSION_BITS, S_ISGID, S_ISUID, S_ISVTX } from "@pase/kernel";
import { Failure } from "../failure.ts";

const CLASSES: Record<string, number> = {
  u: S_ISUID | 0o700,
  g: S_ISGID | 0o070,
  o: S_ISVTX | 0o007,
  a: PERMISSION_BITS,
};
const RIGHTS: Record<string, number> = { r: 0o444, w: 0o222, x: 0o111, s: S_ISUID | S_ISGID, t: S_ISVTX };
const SHIFTS: Record<string, number> = { u: 6, g: 3, o: 0 };

const unionOf = (letters: string, bitsOf: (letter: string) => number): number =>
  [...letters].reduce((all, letter) => all | bitsOf(letter), 0);

/** `umask` spares its bits in a clause that names no class. */
export function applyMode(text: ByteString, before: number, { umask = 0, isDirectory = false } = {}): number {
  if (/^0*[0-7]{1,4}$/.test(text)) return Number.parseInt(text, 8);
  let mode = before;
  for (const clause of text.split(",")) {
    const [, classes, actions] = /^([ugoa]*)((?:[-+=](?:[ugo]|[rwxXst]*))+)$/.exec(clause) ?? [];
    if (actions === undefined) throw new Failure(`${text}: not a mode such as 644 or u+x`, 1);
    const named = unionOf(classes || "a", (letter) => CLASSES[letter]);
    for (const [, operator, letters] of actions.matchAll(/([-+=])(\w*)/g)) {
      const bitsOf = (letter: string): number => {
        if (letter === "X") return isDirectory || mode & RIGHTS.x ? RIGHTS.x : 0;
        return RIGHTS[letter] ?? ((mode >> SHIFTS[letter]) & 7) * RIGHTS.x;
      };
      const bits = unionOf(letters, bitsOf) & named & ~(classes === "" ? umask : 0);
      mode = operator === "-" ? mode & ~bits : (operator === "=" ? mode & ~named : mode) | bits;
    }
  }
  return mode;
}

const tripleOf = (mode: number, who: string): string =>
  [..."rwx"].map((right) => (mode & RIGHTS[right] & CLASSES[who] ? right : "-")).join("");

/** `u=rwx,g=rx,o=`. */
export const symbolicMode = (mode: number): string =>
  [..."ugo"].map((who) => `${who}=${tripleOf(mode, who).replaceAll("-", "")}`).join(",");

/** `rwxr-x---`. */
export function listedMode(mode: number): string {
  const triples = [..."ugo"].map((who) => {
    const [triple, special] = [tripleOf(mode, who), who === "o" ? "t" : "s"];
    if (!(mode & CLASSES[who] & RIGHTS[special])) return triple;
    return triple.slice(0, 2) + (triple[2] === "x" ? special : special.toUpperCase());
  });
  return triples.join("");
}
