import { FunctionWriter } from "../wasm/function-writer.ts";
import { encodeModule } from "../wasm/module.ts";
import { f64x2 } from "../wasm/simd.ts";
import { engine } from "./engine.ts";

let answer: boolean | undefined;

/**
 * Whether this engine has relaxed SIMD's multiply-add, and rounds it once. The specification allows either rounding, but
 * requires an engine to keep to its choice. Every translation begins by asking this.
 */
export function hasFusedMultiplyAdd(): boolean {
  if (answer === undefined) {
    engine.tuning?.prepare();
    answer = probe();
  }
  return answer;
}

function probe(): boolean {
  const f = new FunctionWriter(3);
  const [a, b, c] = [0, 1, 2].map((index) => f64x2.splat(f.parameter("f64", index)));
  f.push(f64x2.extract(f64x2.relaxedMadd(a, b, c), 0));
  const bytes = encodeModule({
    signatures: [{ parameters: ["f64", "f64", "f64"], result: "f64" }],
    imports: [],
    functions: [f.finish(0, "multiplyAdd")],
    usesMemory: false,
  });
  if (!WebAssembly.validate(bytes)) return false;
  const { multiplyAdd } = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
  // The product is 1 - 2^-60, which rounds to 1 by itself.
  return (multiplyAdd as (a: number, b: number, c: number) => number)(1 + 2 ** -30, 1 - 2 ** -30, -1) === -(2 ** -60);
}
