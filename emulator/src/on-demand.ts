// What a short program never needs. The package's build loads a module of this name when it is first used.
export { whyIllegal } from "./isa/decode.ts";
export { ROUTINES } from "./isa/instruction.ts";
export { Translator } from "./translator/translator.ts";
