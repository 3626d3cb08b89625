/** The tests that tell a software divide or square root whether it may take its short route. */
import { testForDivide, testForSquareRoot } from "../../float/operations.ts";
import { routine } from "../instruction.ts";
import type { Work } from "./computations.ts";
import type { FloatLayout } from "./layouts.ts";

/** Its target is a condition field, which gathers the findings for all the elements. */
export function testing(layout: FloatLayout<unknown>, what: "divide" | "squareRoot"): Work {
  const test = routine((registers, field, first, second) => {
    let bits = 0;
    for (let i = 0; i < layout.count; i++) {
      const a = layout.read(registers, first, i);
      if (what === "squareRoot") bits |= testForSquareRoot(a, layout.format);
      else bits |= testForDivide(a, layout.read(registers, second, i), layout.format);
    }
    registers.setCrField(field, bits);
  });
  return (cpu, ...operands) => cpu.call(test, ...operands);
}
