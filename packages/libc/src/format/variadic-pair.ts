import {
  type Body,
  type CFunction,
  cFunction,
  type Fields,
  type FunctionOptions,
  int,
  setsErrno,
  type Values,
  va_list,
  varargs,
} from "../declare/index.ts";

const count = setsErrno(int);

/** A function such as `printf`, and its twin that takes a `va_list`. */
export function variadicPair<P extends Fields>(
  parameters: P,
  body: Body<Values<P & { rest: typeof varargs }>, number>,
  options?: FunctionOptions,
): [CFunction, CFunction] {
  return [
    cFunction({ ...parameters, rest: varargs }, count, body, options),
    cFunction({ ...parameters, rest: va_list }, count, body),
  ];
}
