/** Keeps text from guests from driving a terminal, or passing for the emulator's own. */

/** Control characters, and those that break or reorder a line. */
const CONTROLS = /[^ -~\u00a0-\u061b\u061d-\u200d\u2010-\u2027\u202f-\u2065\u206a-\uffff]/g;

function asEscape(unit: number): string {
  const digits = unit.toString(16);
  return unit > 0xff ? `\\u${digits.padStart(4, "0")}` : `\\x${digits.padStart(2, "0")}`;
}

export const escapeControls = (text: string, spell: (unit: number) => string): string =>
  text.replace(CONTROLS, (control) => spell(control.charCodeAt(0)));

export const printableLine = (text: string): string => escapeControls(text, asEscape);

/** The same for text of several lines. */
export const printable = (text: string): string => text.split("\n").map(printableLine).join("\n");

/** One of the emulator's own messages, for standard error. Only its first line starts at the margin. */
export const diagnostic = (text: string): string => `pase: ${printable(text).replace(/\n(?! )/g, "\n  ")}\n`;
