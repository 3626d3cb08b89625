import type { ByteString } from "@pase/kernel";

const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\t": "\\t", "\r": "\\r", '"': '\\"', "\\": "\\\\" };

/** A C string literal of plain ASCII, so that a guest's bytes cannot drive the user's terminal. */
export function quote(text: ByteString): string {
  const escaped = text.replace(
    /[^ -~]|["\\]/g,
    (character) => ESCAPES[character] ?? `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`,
  );
  return `"${escaped}"`;
}
