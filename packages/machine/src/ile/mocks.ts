/** Programs and procedures that record their calls, and whose answers a test can change. */
import type { Call, Exports, Inputs, ParameterList, Procedure, Program, ServiceProgram } from "@pase/runtime";
import { check, FUNCTION } from "../checks.ts";
import type { Body } from "./declarations.ts";

export interface Mock<P extends ParameterList = ParameterList> {
  /** `LIB/PGM`, or `LIB/SRVPGM(procedure)`. */
  readonly name: string;
  readonly parameters: P;
  /** The inputs of each call, oldest first. */
  readonly calls: Inputs<P>[];
  /** Answers one call, after those that earlier uses of this have provided for. */
  once(body: Body<P>): this;
  /** Answers every call that `once` does not. */
  always(body: Body<P>): this;
}

/** A mock for each procedure of a service program. */
export type Mocks<E extends Exports> = {
  readonly [Name in keyof E as E[Name] extends Procedure ? Name : never]: E[Name] extends Procedure<infer P>
    ? Mock<P>
    : never;
};

function mockProcedure<D extends Procedure>(name: string, declaration: D): [D, Mock] {
  const queued: Procedure["body"][] = [];
  let usual = declaration.body;
  check(`${name}: the body`, usual, FUNCTION);
  const mock: Mock = {
    name,
    parameters: declaration.parameters,
    calls: [],
    once(body) {
      check(`${name}: the body`, body, FUNCTION);
      queued.push(body);
      return mock;
    },
    always(body) {
      check(`${name}: the body`, body, FUNCTION);
      usual = body;
      return mock;
    },
  };
  const body = (inputs: never, call: Call): unknown => {
    mock.calls.push(inputs);
    return (queued.shift() ?? usual)(inputs, call);
  };
  return [{ ...declaration, body }, mock];
}

/** A copy of the declaration to install, and its mock or mocks. */
export function mockOf(name: string, declaration: Program | ServiceProgram): [Program | ServiceProgram, unknown] {
  if (declaration.objectType === "*PGM") return mockProcedure(name, declaration);
  const exports = { ...declaration.exports };
  const mocks: Record<string, Mock> = {};
  for (const [symbol, exported] of Object.entries(exports)) {
    if ("body" in exported) [exports[symbol], mocks[symbol]] = mockProcedure(`${name}(${symbol})`, exported);
  }
  return [{ ...declaration, exports }, mocks];
}
