/** Generates the core module. The package's build runs this ahead of time, and ships the bytes in its place. */
import { importsOf, SIGNATURES, SignatureIndex } from "../codegen/protocol.ts";
import { INTRINSICS } from "../intrinsics.ts";
import type { Instruction } from "../isa/instruction.ts";
import { Area } from "../memory/layout.ts";
import type { FunctionWriter } from "../wasm/function-writer.ts";
import { encodeModule, type FunctionDefinition } from "../wasm/module.ts";
import { decodeTable } from "./decode-table.ts";
import { CORE_FUNCTIONS, Core, type CoreFunction, FIRST_OTHER_FUNCTION, HOST_FUNCTIONS } from "./functions.ts";
import { HandlerWriter } from "./handler-writer.ts";
import { intrinsicCode } from "./intrinsic-code.ts";
import { MainLoop } from "./main-loop.ts";
import * as services from "./services.ts";

/**
 * The instructions that most code is made of. Every start has V8 compile the main loop twice, and waits for that before it
 * exits, so the rest are functions of their own, which V8 compiles if they are called.
 */
const IN_LOOP = /^(b|bc|bclr|bcctr|bctar|hostcall|addis?|ori?|cmpl?i?|ld|stdu?|lwz|stwu?|lbz|rlwinm|rldicl)$/;

const isInLoop = (group: readonly Instruction[]): boolean => group.every(({ mnemonic }) => IN_LOOP.test(mnemonic));

export function coreImage(bits: 32 | 64): Uint8Array<ArrayBuffer> {
  const table = decodeTable(isInLoop);
  const others: FunctionDefinition[] = [];
  const add = (definition: FunctionDefinition): number => FIRST_OTHER_FUNCTION + others.push(definition) - 1;

  const inLoop = table.groups.filter(isInLoop);
  const handlers = table.groups
    .slice(inLoop.length)
    .map((group) => add(new HandlerWriter(1, bits).standAlone(group).finish(SignatureIndex.test1)));
  const intrinsics = INTRINSICS.map((name) => add(intrinsicCode(name, bits).finish(SignatureIndex.test0)));
  const writers: Record<CoreFunction, FunctionWriter> = {
    enter: services.enter(),
    jump: services.jump(),
    finishReturn: services.finishReturn(),
    locate: services.locate(bits),
    hostCall: services.hostCall(intrinsics),
    routine: services.routine(),
    run: services.run(bits),
    interpret: new MainLoop(bits, inLoop),
    warm: services.warm(),
  };
  const names = Object.keys(CORE_FUNCTIONS) as CoreFunction[];
  return encodeModule({
    signatures: Object.values(SIGNATURES),
    imports: importsOf(HOST_FUNCTIONS),
    functions: [...names.map((name) => writers[name].finish(SignatureIndex[CORE_FUNCTIONS[name]], name)), ...others],
    table: { functions: [Core.interpret, Core.interpret, ...handlers], grows: true },
    data: { address: Area.decodeTable, bytes: table.bytes },
  });
}
