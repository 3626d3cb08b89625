import { cConstants, cSource } from "../declare/index.ts";

export const parameters = cConstants({
  DEV_BSIZE: 512,
  MAXHOSTNAMELEN: 256,
  MAXPATHLEN: 1024,
  MAXSYMLINKS: 20,
  NBBY: 8,
  NGROUPS: "NGROUPS_MAX",
  NOFILE: "OPEN_MAX",
});

export const macros = cSource(`#ifndef MIN
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#endif
#define howmany(x, y) (((x) + (y) - 1) / (y))
#define roundup(x, y) (howmany(x, y) * (y))`);
