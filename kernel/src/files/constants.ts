// AIX's numbers for the file interface.

export const O_RDONLY = 0;
export const O_WRONLY = 1;
export const O_RDWR = 2;
export const O_NONBLOCK = 0x4;
export const O_APPEND = 0x8;
export const O_SYNC = 0x10;
export const O_SEARCH = 0x20;
export const O_ACCMODE = 0x23;
export const O_CREAT = 0x100;
export const O_TRUNC = 0x200;
export const O_EXCL = 0x400;
export const O_NOCTTY = 0x800;
export const O_NDELAY = 0x8000;
export const O_DIRECTORY = 0x8_0000;
export const O_RSYNC = 0x20_0000;
export const O_DSYNC = 0x40_0000;
export const O_CLOEXEC = 0x80_0000;
export const O_NOFOLLOW = 0x100_0000;
export const O_LARGEFILE = 0x400_0000;

/** The flags that `fcntl` can change on an open file. */
export const STATUS_FLAGS = O_NONBLOCK | O_NDELAY | O_APPEND | O_SYNC | O_DSYNC | O_RSYNC;

export const AT_FDCWD = -2;

export const SEEK_SET = 0;
export const SEEK_CUR = 1;
export const SEEK_END = 2;

export const F_OK = 0;
export const X_OK = 1;
export const W_OK = 2;
export const R_OK = 4;

export const S_ISVTX = 0o1000;
export const S_ISGID = 0o2000;
export const S_ISUID = 0o4000;
export const PERMISSION_BITS = 0o7777;

export const POLLIN = 0x1;
export const POLLOUT = 0x2;
export const POLLPRI = 0x4;
export const POLLRDNORM = 0x10;
export const POLLHUP = 0x2000;
export const POLLERR = 0x4000;
export const POLLNVAL = 0x8000;

export const PIPE_BUF = 32768;
