/** Generates the core module. The package's build runs this ahead of time, and ships the bytes in its place. */
import "../isa/table.ts";
import { importsOf, SIGNATURES, SignatureIndex } from "../codegen/protocol.ts";
import { INTRINSICS } from "../intrinsics.ts";
import { FIXED_POINT } from "../isa/table.ts";
import { Area } from "../memory/layout.ts";
import type { FunctionWriter } from "../wasm/function-writer.ts";
import { encodeModule, type FunctionDefinition } from "../wasm/module.ts";
import { decodeTable } from "./decode-table.ts";
import { CORE_FUNCTIONS, Core, type CoreFunction, FIRST_OTHER_FUNCTION, HOST_FUNCTIONS } from "./functions.ts";
import { HandlerWriter } from "./handler-writer.ts";
import { intrinsicCode } from "./intrinsic-code.ts";
import { type Handler, MainLoop } from "./main-loop.ts";
import * as services from "./services.ts";

/** V8 compiles a function when it is first called, so what is long or rare stays out of the loop that every start needs. */
const OUT_OF_LOOP = /^((l|st)(mw|sw[ix]|q.*|.brx)|dcbz|bpermd|m[ft]o?crf?|t[wd]i?|div.eu?)$/;

export function coreImage(bits: 32 | 64): Uint8Array<ArrayBuffer> {
  const table = decodeTable();
  const others: FunctionDefinition[] = [];
  const add = (definition: FunctionDefinition): number => FIRST_OTHER_FUNCTION + others.push(definition) - 1;

  const handlers = table.groups.map((group): Handler => {
    if (group.every((entry) => FIXED_POINT.includes(entry) && !OUT_OF_LOOP.test(entry.mnemonic))) return group;
    return add(new HandlerWriter(1, bits).standAlone(group).finish(SignatureIndex.test1));
  });
  const intrinsics = INTRINSICS.map((name) => add(intrinsicCode(name, bits).finish(SignatureIndex.test0)));
  const writers: Record<CoreFunction, FunctionWriter> = {
    enter: services.enter(),
    finishReturn: services.finishReturn(),
    locate: services.locate(bits),
    hostCall: services.hostCall(intrinsics),
    routine: services.routine(),
    run: services.run(bits),
    interpret: new MainLoop(bits, handlers),
    warm: services.warm(),
  };
  const names = Object.keys(CORE_FUNCTIONS) as CoreFunction[];
  return encodeModule({
    signatures: Object.values(SIGNATURES),
    imports: importsOf(HOST_FUNCTIONS),
    functions: [...names.map((name) => writers[name].finish(SignatureIndex[CORE_FUNCTIONS[name]], name)), ...others],
    table: { functions: [Core.interpret, Core.interpret], grows: true },
    data: { address: Area.decodeTable, bytes: table.bytes },
  });
}
