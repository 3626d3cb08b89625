import { isatty } from "node:tty";

const CODES = { bold: [1, 22], dim: [2, 22], red: [31, 39], green: [32, 39], yellow: [33, 39], cyan: [36, 39] };

export type Style = Readonly<Record<keyof typeof CODES, (text: string) => string>>;

/** Colours for what goes to a descriptor. They do nothing unless it is a terminal, or if NO_COLOR is set. */
export function styleFor(descriptor: number): Style {
  const isOn = !process.env.NO_COLOR && process.env.TERM !== "dumb" && isatty(descriptor);
  const painters = Object.entries(CODES).map(([name, [on, off]]) => [
    name,
    (text: string): string => (isOn ? `\x1b[${on}m${text}\x1b[${off}m` : text),
  ]);
  return Object.fromEntries(painters);
}
