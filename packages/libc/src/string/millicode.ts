// The string routines that AIX keeps at fixed addresses, where compilers branch to them without a descriptor.
export {
  ___fill as ___fill64,
  bzero as ___bzero,
  bzero as ___bzero64,
  memccpy as ___memccpy,
  memccpy as ___memccpy64,
  memcmp as ___memcmp,
  memcmp as ___memcmp64,
  memmove as ___memmove,
  memmove as ___memmove64,
  memset as ___memset,
  memset as ___memset64,
} from "./memory.ts";
export { strstr as ___strstr, strstr as ___strstr64 } from "./searching.ts";
export {
  strcmp as ___strcmp,
  strcmp as ___strcmp64,
  strcpy as ___strcpy,
  strcpy as ___strcpy64,
  strlen as ___strlen,
  strlen as ___strlen64,
} from "./strings.ts";
