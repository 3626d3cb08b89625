import type { Call } from "../calls/call.ts";
import { type Notes, type Procedure, procedure } from "../calls/declarations.ts";
import { type Inputs, input, type ParameterList, result, value } from "../calls/parameters.ts";
import { type DataType, float8, int4, storage, uint4 } from "../data/types.ts";

/** A C function: a procedure whose only output is its result. */
export const routine = <P extends ParameterList, Result>(
  parameters: P,
  returns: DataType<unknown, Result>,
  body: (inputs: Inputs<P>, call: Call) => NoInfer<Result>,
  notes?: Notes,
): Procedure =>
  procedure(
    { ...parameters, result: result(returns) } as ParameterList,
    (inputs, call) => ({ result: body(inputs as Inputs<P>, call) }) as never,
    notes,
  );

/** `char *` or `void *`, which must not be null. */
export const address = input(storage);
export const int = value(int4);
/** ILE C's `size_t` has 4 bytes. */
export const size = value(uint4);
export const double = value(float8);
