import {
  byWidth,
  cTypedef,
  exactLong,
  exactLongLong,
  exactUlong,
  exactUlongLong,
  int,
  long,
  short,
  signedChar,
  uchar,
  uint,
  ulong,
  ushort,
} from "../declare/index.ts";

export const int8_t = cTypedef("int8_t", signedChar);
export const int16_t = cTypedef("int16_t", short);
export const int32_t = cTypedef("int32_t", int);
export const int64_t = cTypedef("int64_t", byWidth(exactLongLong, exactLong));
export const uint8_t = cTypedef("uint8_t", uchar);
export const uint16_t = cTypedef("uint16_t", ushort);
export const uint32_t = cTypedef("uint32_t", uint);
export const uint64_t = cTypedef("uint64_t", byWidth(exactUlongLong, exactUlong));
export const intmax_t = cTypedef("intmax_t", byWidth(exactLongLong, exactLong));
export const uintmax_t = cTypedef("uintmax_t", byWidth(exactUlongLong, exactUlong));
export const intptr_t = cTypedef("intptr_t", long);
export const uintptr_t = cTypedef("uintptr_t", ulong);
