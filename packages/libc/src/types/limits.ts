import { cConstants } from "../declare/index.ts";
import { LAST_POSITION } from "../format/sizes.ts";

/** The compiler's own <limits.h> adds those of the integer types. */
export const systemLimits = cConstants({
  ARG_MAX: 1048576,
  CHILD_MAX: 128,
  HOST_NAME_MAX: 256,
  IOV_MAX: 1024,
  LINE_MAX: 2048,
  LINK_MAX: 32767,
  LOGIN_NAME_MAX: 256,
  LONG_BIT: { 32: 32, 64: 64 },
  MAX_CANON: 256,
  MAX_INPUT: 512,
  MB_LEN_MAX: 4,
  NAME_MAX: 255,
  NGROUPS_MAX: 2048,
  NL_ARGMAX: LAST_POSITION,
  NZERO: 20,
  OPEN_MAX: 65534,
  PATH_MAX: 1023,
  PIPE_BUF: 32768,
  SSIZE_MAX: "LONG_MAX",
  SYMLOOP_MAX: 20,
  TTY_NAME_MAX: 64,
  WORD_BIT: 32,
});

/** The least that POSIX allows each limit to be. */
export const posixMinima = cConstants({
  _POSIX_ARG_MAX: 4096,
  _POSIX_CHILD_MAX: 25,
  _POSIX_HOST_NAME_MAX: 255,
  _POSIX_LINK_MAX: 8,
  _POSIX_NAME_MAX: 14,
  _POSIX_NGROUPS_MAX: 8,
  _POSIX_OPEN_MAX: 20,
  _POSIX_PATH_MAX: 256,
  _POSIX_PIPE_BUF: 512,
  _POSIX_SSIZE_MAX: 32767,
  _POSIX2_LINE_MAX: 2048,
});
