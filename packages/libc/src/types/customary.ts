/** Headers that hold only constants and macros, which portable programs expect of any Unix, or of AIX. */
import { cConstants, cSource } from "../declare/index.ts";

const quoted = (texts: Record<string, string>): Record<string, string> =>
  Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, JSON.stringify(text)]));

export const byteOrders = cConstants({
  LITTLE_ENDIAN: 1234,
  BIG_ENDIAN: 4321,
  PDP_ENDIAN: 3412,
  BYTE_ORDER: "BIG_ENDIAN",
});

export const paths = cConstants(
  quoted({
    _PATH_BSHELL: "/usr/bin/sh",
    _PATH_DEV: "/dev/",
    _PATH_DEVNULL: "/dev/null",
    _PATH_TMP: "/tmp/",
    _PATH_TTY: "/dev/tty",
  }),
);

export const oldLimits = cConstants({
  BITSPERBYTE: "CHAR_BIT",
  MAXSHORT: "SHRT_MAX",
  MAXINT: "INT_MAX",
  MAXLONG: "LONG_MAX",
  MAXDOUBLE: "DBL_MAX",
  MINDOUBLE: "DBL_MIN",
  MINFLOAT: "FLT_MIN",
});

/** A 64-bit program's device numbers have two 32-bit halves, of which the top bit is a mark. */
export const deviceMacros = cSource({
  32: `#define major(device) ((int)((unsigned)(device) >> 16))
#define minor(device) ((int)((device) & 0xffff))
#define makedev(major, minor) ((dev_t)(major) << 16 | (minor))`,
  64: `#define major(device) ((int)((dev_t)(device) >> 32 & 0x3fffffff))
#define minor(device) ((int)((device) & 0xffffffff))
#define makedev(major, minor) ((dev_t)1 << 63 | (dev_t)(major) << 32 | (unsigned)(minor))`,
});

export const typesOfService = cConstants({
  IPVERSION: 4,
  IPDEFTTL: 64,
  MAXTTL: 255,
  IPTOS_RELIABILITY: 4,
  IPTOS_THROUGHPUT: 8,
  IPTOS_LOWDELAY: 16,
});

export const tarFields = cConstants({
  ...quoted({ TMAGIC: "ustar", TVERSION: "00" }),
  TMAGLEN: 6,
  TVERSLEN: 2,
  AREGTYPE: "'\\0'",
  ...Object.fromEntries(
    ["REG", "LNK", "SYM", "CHR", "BLK", "DIR", "FIFO", "CONT"].map((kind, digit) => [`${kind}TYPE`, `'${digit}'`]),
  ),
  ...Object.fromEntries(
    ["OEXEC", "OWRITE", "OREAD", "GEXEC", "GWRITE", "GREAD", "UEXEC", "UWRITE", "UREAD", "SVTX", "SGID", "SUID"].map(
      (mode, bit) => [`T${mode}`, 1 << bit],
    ),
  ),
});

export const cpioFields = cConstants({
  ...quoted({ MAGIC: "070707" }),
  ...Object.fromEntries(
    ["XOTH", "WOTH", "ROTH", "XGRP", "WGRP", "RGRP", "XUSR", "WUSR", "RUSR", "SVTX", "SGID", "SUID"].map(
      (mode, bit) => [`C_I${mode}`, 1 << bit],
    ),
  ),
  C_ISFIFO: 0o01_0000,
  C_ISCHR: 0o02_0000,
  C_ISDIR: 0o04_0000,
  C_ISBLK: 0o06_0000,
  C_ISREG: 0o10_0000,
  C_ISCTG: 0o11_0000,
  C_ISLNK: 0o12_0000,
  C_ISSOCK: 0o14_0000,
});
