import {
  type Body,
  type CFunction,
  cFunction,
  type Fields,
  type FunctionOptions,
  int,
  setsErrno,
  shownAs,
  type Values,
  va_list,
  varargs,
} from "../declare/index.ts";
import { showPrinted } from "./shown-arguments.ts";

const count = setsErrno(int);

const pairShownAs =
  (show: typeof varargs.show) =>
  <P extends Fields>(
    parameters: P,
    body: Body<Values<P & { rest: typeof varargs }>, number>,
    options?: FunctionOptions,
  ): [CFunction, CFunction] => [
    cFunction({ ...parameters, rest: shownAs(varargs, show) }, count, body, options),
    cFunction({ ...parameters, rest: shownAs(va_list, show) }, count, body),
  ];

/** A function such as `scanf`, and its twin that takes a `va_list`. */
export const variadicPair = pairShownAs(varargs.show);
/** The same for `printf` and its kin, whose arguments a trace can show. */
export const printingPair = pairShownAs(showPrinted);
