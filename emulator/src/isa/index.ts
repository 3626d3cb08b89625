export { decode } from "./decode.ts";
export { type Disassembly, type DisassemblyOptions, disassemble } from "./disassemble.ts";
export { assemble } from "./encode.ts";
