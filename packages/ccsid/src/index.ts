export { type DecodedCharacter, decodeCharacter, encodeCharacter } from "./characters.ts";
export {
  BINARY_CCSID,
  type CodeSet,
  codeSetNamed,
  codeSetOf,
  codeSets,
  DEFAULT_EBCDIC_CCSID,
  UnknownCcsidError,
  UTF8_CCSID,
} from "./code-sets.ts";
export { Converter, type Progress, type Remedies, type Stop } from "./converter.ts";
export { convert, decodeText, encodeText, StreamConverter } from "./text.ts";
