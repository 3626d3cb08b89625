export { decode } from "./isa/decode.ts";
