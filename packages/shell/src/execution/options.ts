/** The options of `set`, which sh takes too. */
import type { ByteString } from "@pase/kernel";
import { Failure } from "../failure.ts";

/** Each with its letter, if it has one. */
export const OPTIONS = {
  allexport: "a",
  errexit: "e",
  hashall: "h",
  ignoreeof: "",
  interactive: "i",
  noclobber: "C",
  noexec: "n",
  noglob: "f",
  nounset: "u",
  pipefail: "",
  verbose: "v",
  xtrace: "x",
} as const;

export type Option = keyof typeof OPTIONS;
export const OPTION_NAMES = Object.keys(OPTIONS) as Option[];

export interface ParsedOptions {
  readonly operands: ByteString[];
  /** A `--` ended them. */
  endedExplicitly: boolean;
  /** A final `-o` or `+o` asks for a list. */
  listing?: "-" | "+";
  /** Those of the caller's `extraLetters` that were given. */
  extras: string;
}

function optionFor(sign: string, letter: string, name?: ByteString): Option {
  const option = OPTION_NAMES.find((each) => (name === undefined ? OPTIONS[each] === letter : each === name));
  if (option) return option;
  throw new Failure(`unknown option ${sign}${letter}${name === undefined ? "" : ` ${name}`}`);
}

const isAboutJobControl = (letter: string, name?: ByteString): boolean => /^(m|b|monitor|notify)$/.test(name ?? letter);

export function applyOptions(options: Set<Option>, args: readonly ByteString[], extraLetters = ""): ParsedOptions {
  const parsed: ParsedOptions = { operands: [...args], endedExplicitly: false, extras: "" };
  const { operands } = parsed;
  while (/^[-+]/.test(operands[0] ?? "")) {
    const [sign, ...letters] = operands.shift() ?? "";
    parsed.endedExplicitly = sign === "-" && letters.join("") === "-";
    if (parsed.endedExplicitly || letters.length === 0) break;
    for (const letter of letters) {
      const name = letter === "o" ? operands.shift() : undefined;
      if (letter === "o" && name === undefined) parsed.listing = sign === "-" ? "-" : "+";
      else if (extraLetters.includes(letter)) parsed.extras += letter;
      else if (isAboutJobControl(letter, name)) {
        if (sign === "-") throw new Failure("this shell has no job control");
      } else if (sign === "-") options.add(optionFor(sign, letter, name));
      else options.delete(optionFor(sign, letter, name));
    }
  }
  return parsed;
}
