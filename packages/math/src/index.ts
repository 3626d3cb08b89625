export { besselJ, besselY } from "./bessel.ts";
export type { Complex } from "./complex.ts";
export * as complex from "./complex.ts";
export { exactProduct } from "./double-double.ts";
export * from "./ieee.ts";
export * as precise from "./precise.ts";
export * from "./special.ts";
