import { cConstants, cSource } from "../declare/index.ts";

export const parameters = cConstants({
  BIG_ENDIAN: 4321,
  BYTE_ORDER: "BIG_ENDIAN",
  LITTLE_ENDIAN: 1234,
  MAXHOSTNAMELEN: 256,
  MAXPATHLEN: 1024,
  MAXSYMLINKS: 20,
  NBBY: 8,
});

export const macros = cSource(`#ifndef MIN
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#endif
#define howmany(x, y) (((x) + (y) - 1) / (y))
#define roundup(x, y) (howmany(x, y) * (y))`);
