/** Checks what plain JavaScript passes to the library, so that a mistake is named where it is made. */

/** Options or arguments that cannot be used. The message says which, and why. */
export class OptionError extends Error {
  override readonly name = "OptionError";
}

export interface Rule {
  /** Completes "must be ...". */
  readonly expected: string;
  accepts(value: unknown): boolean;
}

export const rule = (expected: string, accepts: Rule["accepts"]): Rule => ({ expected, accepts });

// These go by tags and shapes, not by `instanceof`: a test runner may give its tests classes of their own.
const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice("[object ".length, -1);
export const isRecord = (value: unknown): value is Record<string, unknown> => tagOf(value) === "Object";
export const isBytes = (value: unknown): value is Uint8Array => tagOf(value) === "Uint8Array";
export const isA = (tag: string, value: unknown): boolean => tagOf(value) === tag;

export const TEXT = rule("a string", (value) => typeof value === "string");
export const NAME = rule("a string that is not empty", (value) => typeof value === "string" && value !== "");
export const FLAG = rule("true or false", (value) => typeof value === "boolean");
export const INTEGER = rule("an integer", Number.isSafeInteger);
export const COUNT = rule("an integer from 0 up", (value) => Number.isSafeInteger(value) && (value as number) >= 0);
export const FUNCTION = rule("a function", (value) => typeof value === "function");
export const RECORD = rule("an object", isRecord);
export const BYTES = rule("a Uint8Array", isBytes);
export const DATA = rule("a string or a Uint8Array", (value) => typeof value === "string" || isBytes(value));

export const amountOf = (unit: string): Rule =>
  rule(`a number of ${unit} above 0`, (value) => typeof value === "number" && value > 0);

export const oneOf = (values: readonly unknown[]): Rule =>
  rule(`one of ${values.map(shown).join(", ")}`, (value) => values.includes(value));

const LONGEST_SHOWN = 60;

export function shown(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, LONGEST_SHOWN));
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  const tag = tagOf(value);
  return /^(Array|Object)$/.test(tag) ? `an ${tag.toLowerCase()}` : `${/^[AEIO]/.test(tag) ? "an" : "a"} ${tag}`;
}

export function check(what: string, value: unknown, { expected, accepts }: Rule): void {
  if (!accepts(value)) throw new OptionError(`${what} must be ${expected}, not ${shown(value)}`);
}

/** The fewest insertions, deletions, replacements and swaps that turn one word into the other. */
function distance(from: string, to: string): number {
  const rows = [Array.from({ length: to.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= from.length; i++) {
    rows[i] = [i];
    for (let j = 1; j <= to.length; j++) {
      const isSwap = i > 1 && j > 1 && from[i - 1] === to[j - 2] && from[i - 2] === to[j - 1];
      const replaced = rows[i - 1][j - 1] + (from[i - 1] === to[j - 1] ? 0 : 1);
      rows[i][j] = Math.min(
        rows[i - 1][j] + 1,
        rows[i][j - 1] + 1,
        replaced,
        isSwap ? rows[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return rows[from.length][to.length];
}

/** The name that `word` is most likely a misspelling of. */
export function nearest(word: string, names: readonly string[]): string | undefined {
  const limit = word.length > 5 ? 2 : 1;
  return names
    .filter((name) => Math.abs(name.length - word.length) <= limit)
    .map((name) => ({ name, edits: distance(word.toLowerCase(), name.toLowerCase()) }))
    .filter(({ edits }) => edits <= limit)
    .sort((first, second) => first.edits - second.edits)[0]?.name;
}

/** An option that is undefined counts as left out. */
export function checkOptions(where: string, options: unknown, rules: Readonly<Record<string, Rule>>): void {
  check(`${where}: the options`, options, RECORD);
  for (const [name, value] of Object.entries(options as object)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(rules, name)) {
      const meant = nearest(name, Object.keys(rules));
      const advice = meant ? `Did you mean "${meant}"?` : `The options are ${Object.keys(rules).join(", ")}.`;
      throw new OptionError(`${where}: there is no option "${name}". ${advice}`);
    }
    check(`${where}: ${name}`, value, rules[name]);
  }
}
