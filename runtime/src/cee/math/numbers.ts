/** The math APIs that are not functions of their operands: random numbers, and 64-bit integers as text. */
import { inout, input, output } from "../../calls/parameters.ts";
import { char } from "../../data/text.ts";
import { float8, int4, int8 } from "../../data/types.ts";
import { ceeProcedure } from "../declaration.ts";
import { CeeFailure, refuse, within } from "../failure.ts";

/** The manual names only the method. These are Fishman and Moore's constants for it. */
const MODULUS = 2 ** 31 - 1;
const MULTIPLIER = 950_706_376n;

function draw(seed: number): { seed: number; random: number } {
  const next = Number((BigInt(seed) * MULTIPLIER) % BigInt(MODULUS));
  return { seed: next, random: next / MODULUS };
}

export const CEERAN0 = ceeProcedure(
  {
    summary: "The next random number between 0 and 1. A seed of 0 is taken from the clock",
    parameters: { seed: inout(int4), random: output(float8) },
    conditions: ["CEE2523", "CEE2524"],
    onFailure: { random: -1 },
  },
  ({ seed }, { job }) => {
    if (within(seed, 0, MODULUS - 1, "CEE2524") !== 0) return draw(seed);
    const time = Math.floor(Math.abs(job.system.now()));
    if (!Number.isFinite(time)) throw new CeeFailure("CEE2523").storing(draw(1));
    return draw(1 + (time % (MODULUS - 1)));
  },
);

export const CEE4JNTS = ceeProcedure(
  {
    summary: "Writes a 64-bit integer as text, with its sign unless `signed` is 0",
    parameters: { integer: input(int8), signed: input(int4), length: inout(int4), text: output(char("length")) },
    conditions: ["CEE3470"],
  },
  ({ integer, signed, length }) => {
    const text = signed === 0 ? `${BigInt.asUintN(64, integer)}` : `${integer < 0n ? "" : "+"}${integer}`;
    // The text is stored first, while the length still gives the size of its field.
    if (text.length <= length) return { text, length: text.length };
    throw Object.assign(new CeeFailure("CEE3470"), { severity: 30, outputs: { text } });
  },
);

const MOST_DIGITS = 20;

/** The last sign counts, wherever it stands. All else after the decimal separator is ignored. */
function parseInteger(text: string, separator: string): bigint {
  const [whole] = text.split(separator, 1);
  refuse(/[^\d +\-.,]/.test(whole) || !/\d/.test(text), "CEE2537");
  const digits = whole.replace(/\D/g, "").replace(/^0+/, "");
  refuse(digits.length > MOST_DIGITS, "CEE2539");
  const integer = text.lastIndexOf("-") > text.lastIndexOf("+") ? -BigInt(digits) : BigInt(digits);
  refuse(integer < -(2n ** 63n) || integer >= 2n ** 64n, "CEE2539");
  return BigInt.asIntN(64, integer);
}

export const CEE4JSTN = ceeProcedure(
  {
    summary: "Reads a signed or unsigned 64-bit integer",
    parameters: { text: input(char("length")), length: input(int4), integer: output(int8) },
    conditions: ["CEE2537", "CEE2539", "CEE9902"],
  },
  ({ text }, { job }) => ({ integer: parseInteger(text, ["I", "J"].includes(job.attribute("DECFMT")) ? "," : ".") }),
);
