import {
  byWidth,
  charPointer,
  cTypedef,
  int,
  long,
  longLong,
  octal,
  short,
  uchar,
  uint,
  ulong,
  ulongLong,
  ushort,
} from "../declare/index.ts";

export { size_t, ssize_t } from "../declare/index.ts";

export const blkcnt_t = cTypedef("blkcnt_t", byWidth(int, long));
export const blkcnt64_t = cTypedef("blkcnt64_t", longLong);
export const blksize_t = cTypedef("blksize_t", byWidth(int, long));
export const caddr_t = cTypedef("caddr_t", charPointer);
export const clock_t = cTypedef("clock_t", int);
export const clockid_t = cTypedef("clockid_t", longLong);
export const dev_t = cTypedef("dev_t", byWidth(uint, ulong));
export const fsblkcnt_t = cTypedef("fsblkcnt_t", ulong);
export const fsfilcnt_t = cTypedef("fsfilcnt_t", ulong);
export const gid_t = cTypedef("gid_t", uint);
export const id_t = cTypedef("id_t", uint);
export const ino_t = cTypedef("ino_t", byWidth(uint, ulong));
export const ino64_t = cTypedef("ino64_t", ulongLong);
export const key_t = cTypedef("key_t", int);
export const mode_t = cTypedef("mode_t", octal(uint));
export const nlink_t = cTypedef("nlink_t", short);
export const off_t = cTypedef("off_t", long);
export const off64_t = cTypedef("off64_t", longLong);
export const pid_t = cTypedef("pid_t", int);
export const suseconds_t = cTypedef("suseconds_t", int);
export const time_t = cTypedef("time_t", byWidth(int, long));
export const uid_t = cTypedef("uid_t", uint);
export const useconds_t = cTypedef("useconds_t", uint);
export const wchar_t = cTypedef("wchar_t", byWidth(ushort, uint));
export const wint_t = cTypedef("wint_t", int);

export const u_char = cTypedef("u_char", uchar);
export const u_short = cTypedef("u_short", ushort);
export const u_int = cTypedef("u_int", uint);
export const u_long = cTypedef("u_long", ulong);
export const u_int8_t = cTypedef("u_int8_t", uchar);
export const u_int16_t = cTypedef("u_int16_t", ushort);
export const u_int32_t = cTypedef("u_int32_t", uint);
export const u_int64_t = cTypedef("u_int64_t", byWidth(ulongLong, ulong));
export const uchar_t = cTypedef("uchar_t", uchar);
export const ushort_t = cTypedef("ushort_t", ushort);
export const uint_t = cTypedef("uint_t", uint);
export const ulong_t = cTypedef("ulong_t", ulong);
