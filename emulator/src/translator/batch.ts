/** Units are compiled together, since a module costs as much as several units. A batch belongs to no one process. */
import { importsOf, SERVICES, SIGNATURES, SignatureIndex } from "../codegen/protocol.ts";
import { fillReserved } from "../wasm/bytes.ts";
import { FunctionWriter } from "../wasm/function-writer.ts";
import { encodeModule, type FunctionDefinition } from "../wasm/module.ts";
import { Forwarder, Service } from "./block-writer.ts";
import type { UnitCode } from "./unit-code.ts";

export interface Batch {
  readonly module: WebAssembly.Module;
  readonly units: readonly UnitCode[];
  /** The guest functions that the module's table stands for, as [upper word, low word]. */
  readonly callees: readonly (readonly [number, number])[];
}

/** No two units of a batch have the same root. */
export const exportNameOf = ({ entries }: UnitCode): string => `0x${(entries[0] >>> 0).toString(16)}`;

function forwarders(): FunctionDefinition[] {
  return (Object.keys(Forwarder) as (keyof typeof Forwarder)[]).map((name) => {
    const { parameters } = SIGNATURES[SERVICES[name]];
    const f = new FunctionWriter(parameters.length);
    f.tailCall(Service[name], ...parameters.map((type, index) => f.parameter(type, index)));
    return f.finish(SignatureIndex[SERVICES[name]]);
  });
}

export function compileBatch(units: readonly UnitCode[]): Batch {
  const callees: [number, number][] = [];
  const indexes = new Map<number, number>();
  const functions = units.map((code): FunctionDefinition => {
    const { body, hints, calls } = code;
    for (let i = 0; i < calls.length; i += 3) {
      let index = indexes.get(calls[i + 2]);
      if (index === undefined || callees[index][0] !== calls[i + 1]) {
        index = callees.push([calls[i + 1], calls[i + 2]]) - 1;
        indexes.set(calls[i + 2], index);
      }
      fillReserved(body, calls[i], index);
    }
    return { signature: SignatureIndex.guest, body, hints, exportName: exportNameOf(code) };
  });

  const bytes = encodeModule({
    signatures: Object.values(SIGNATURES),
    imports: importsOf(SERVICES),
    functions: [...forwarders(), ...functions],
    // A table shared by all modules would cost time in proportion to its size in each, so each has its own.
    table: { functions: callees.map(() => Service.enter), grows: false },
  });
  return { module: new WebAssembly.Module(bytes), units, callees };
}
