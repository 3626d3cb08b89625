/** The exact form of an instruction: an operation applied to each element, and what that does to FPSCR. */
import { type Format, resultClass } from "../../float/format.ts";
import { FI, FloatStatus, FPCC, FPRF, FR, withExceptions } from "../../float/fpscr.ts";
import type { Float } from "../../float/nan.ts";
import { compare } from "../../float/operations.ts";
import type { Registers } from "../../registers.ts";
import { type Routine, routine } from "../instruction.ts";
import { doubles, type FloatLayout, type Layout } from "./layouts.ts";

const CLASS_SHIFT = 12;

/** Where an instruction's operands and results lie, and how it treats FPSCR. */
export interface Elementwise<From, To> {
  readonly from: Layout<From, unknown>;
  readonly to: Layout<To, unknown> & { readonly format?: Format };
  /** How many of the three source registers it has. */
  readonly arity: number;
  /** Whether a scalar result leaves FR, FI and FPRF alone, as a vector result always does. */
  readonly unclassified?: boolean;
  compute(status: FloatStatus, a: From, b: From, c: From): To;
}

function scalar<From, To extends Float>(work: Elementwise<From, To>): Routine {
  const { from, to, arity, unclassified, compute } = work;
  return routine((registers, t, a, b, c) => {
    let fpscr = registers.fpscr | 0;
    const status = new FloatStatus(fpscr);
    const first = from.read(registers, a, 0);
    const second = arity > 1 ? from.read(registers, b, 0) : first;
    const result = compute(status, first, second, arity > 2 ? from.read(registers, c, 0) : first);
    if (!unclassified) fpscr = (fpscr & ~(FR | FI)) | status.fraction;
    if (!status.suppressesScalar) {
      to.write(registers, t, 0, result);
      if (!unclassified && to.format) {
        fpscr =
          (fpscr & ~FPRF) | (resultClass(typeof result === "number" ? result : Number.NaN, to.format) << CLASS_SHIFT);
      }
    }
    registers.fpscr = withExceptions(fpscr, status.exceptions);
  });
}

/** Works out every element before any is written, since the target may be a source. */
export function computeElements<From, To>(
  { from, compute }: Pick<Elementwise<From, To>, "from" | "compute">,
  registers: Registers,
  status: FloatStatus,
  [a, b, c]: readonly number[],
): To[] {
  const results: To[] = [];
  for (let i = 0; i < from.count; i++) {
    results.push(compute(status, from.read(registers, a, i), from.read(registers, b, i), from.read(registers, c, i)));
  }
  return results;
}

function vector<From, To>(work: Elementwise<From, To>): Routine {
  return routine((registers, t, ...sources) => {
    const status = new FloatStatus(registers.fpscr);
    const results = computeElements(work, registers, status, sources);
    if (!status.suppressesVector) for (let i = 0; i < results.length; i++) work.to.write(registers, t, i, results[i]);
    registers.fpscr = withExceptions(registers.fpscr, status.exceptions);
  });
}

/** A routine that takes the numbers of the target and of the sources. */
export function exactly<From, To extends Float>(work: Elementwise<From, To>): Routine {
  return work.from.count === 1 ? scalar(work) : vector(work);
}

const SCALAR: FloatLayout<unknown> = doubles(1);

export const compareScalars = routine((registers, field, a, b, ordered) => {
  const status = new FloatStatus(registers.fpscr);
  const order = compare(SCALAR.read(registers, a, 0), SCALAR.read(registers, b, 0), ordered !== 0, status);
  registers.setCrField(field, order);
  registers.fpscr = withExceptions((registers.fpscr & ~FPCC) | (order << CLASS_SHIFT), status.exceptions);
});
