import {
  type CType,
  cFunction,
  cStruct,
  exactLong,
  exactLongLong,
  type FunctionOptions,
  int,
} from "../declare/index.ts";
import { intmax_t } from "../types/stdint.ts";

const IN_INTTYPES = { header: "inttypes.h" };

function absolute(type: CType<bigint>, options?: FunctionOptions) {
  return cFunction({ value: type }, type, (_, { value }) => (value < 0n ? -value : value), options);
}

export const abs = cFunction({ value: int }, int, (_, { value }) => Math.abs(value));
export const labs = absolute(exactLong);
export const llabs = absolute(exactLongLong);
export const imaxabs = absolute(intmax_t, IN_INTTYPES);

// PowerPC does not trap on a division by zero. Its result is undefined, and here is 0.

function divider(name: string, type: CType<bigint>, options?: FunctionOptions) {
  return cFunction(
    { a: type, b: type },
    cStruct(name, { quot: type, rem: type }),
    (_, { a, b }) => (b === 0n ? { quot: 0n, rem: a } : { quot: a / b, rem: a % b }),
    options,
  );
}

export const div = cFunction({ a: int, b: int }, cStruct("div_t", { quot: int, rem: int }), (_, { a, b }) =>
  b === 0 ? { quot: 0, rem: a } : { quot: Math.trunc(a / b), rem: a % b },
);
export const ldiv = divider("ldiv_t", exactLong);
export const lldiv = divider("lldiv_t", exactLongLong);
export const imaxdiv = divider("imaxdiv_t", intmax_t, IN_INTTYPES);
