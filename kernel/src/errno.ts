/** AIX's error numbers, and what `strerror` says of each. Where two names share a number, the first is its name. */
const ERRORS = {
  EPERM: [1, "Operation not permitted"],
  ENOENT: [2, "No such file or directory"],
  ESRCH: [3, "No such process"],
  EINTR: [4, "Interrupted system call"],
  EIO: [5, "Input/output error"],
  ENXIO: [6, "No such device or address"],
  E2BIG: [7, "Argument list too long"],
  ENOEXEC: [8, "Exec format error"],
  EBADF: [9, "Bad file descriptor"],
  ECHILD: [10, "No child processes"],
  EAGAIN: [11, "Resource temporarily unavailable"],
  EWOULDBLOCK: [11, "Resource temporarily unavailable"],
  ENOMEM: [12, "Cannot allocate memory"],
  EACCES: [13, "Permission denied"],
  EFAULT: [14, "Bad address"],
  ENOTBLK: [15, "Block device required"],
  EBUSY: [16, "Device or resource busy"],
  EEXIST: [17, "File exists"],
  // AIX has 87 for this too, but only for programs that opt in; Go and ordinary C programs expect 17.
  ENOTEMPTY: [17, "Directory not empty"],
  EXDEV: [18, "Invalid cross-device link"],
  ENODEV: [19, "No such device"],
  ENOTDIR: [20, "Not a directory"],
  EISDIR: [21, "Is a directory"],
  EINVAL: [22, "Invalid argument"],
  ENFILE: [23, "Too many open files in system"],
  EMFILE: [24, "Too many open files"],
  ENOTTY: [25, "Inappropriate ioctl for device"],
  ETXTBSY: [26, "Text file busy"],
  EFBIG: [27, "File too large"],
  ENOSPC: [28, "No space left on device"],
  ESPIPE: [29, "Illegal seek"],
  EROFS: [30, "Read-only file system"],
  EMLINK: [31, "Too many links"],
  EPIPE: [32, "Broken pipe"],
  EDOM: [33, "Numerical argument out of domain"],
  ERANGE: [34, "Numerical result out of range"],
  ENOMSG: [35, "No message of desired type"],
  EIDRM: [36, "Identifier removed"],
  ECHRNG: [37, "Channel number out of range"],
  EL2NSYNC: [38, "Level 2 not synchronized"],
  EL3HLT: [39, "Level 3 halted"],
  EL3RST: [40, "Level 3 reset"],
  ELNRNG: [41, "Link number out of range"],
  EUNATCH: [42, "Protocol driver not attached"],
  ENOCSI: [43, "No CSI structure available"],
  EL2HLT: [44, "Level 2 halted"],
  EDEADLK: [45, "Resource deadlock avoided"],
  ENOTREADY: [46, "Device not ready"],
  EWRPROTECT: [47, "Medium is write-protected"],
  EFORMAT: [48, "Medium is not formatted"],
  ENOLCK: [49, "No locks available"],
  ENOCONNECT: [50, "No connection"],
  ESTALE: [52, "Stale file handle"],
  EDIST: [53, "Remote request refused"],
  EINPROGRESS: [55, "Operation now in progress"],
  EALREADY: [56, "Operation already in progress"],
  ENOTSOCK: [57, "Socket operation on non-socket"],
  EDESTADDRREQ: [58, "Destination address required"],
  EMSGSIZE: [59, "Message too long"],
  EPROTOTYPE: [60, "Protocol wrong type for socket"],
  ENOPROTOOPT: [61, "Protocol not available"],
  EPROTONOSUPPORT: [62, "Protocol not supported"],
  ESOCKTNOSUPPORT: [63, "Socket type not supported"],
  EOPNOTSUPP: [64, "Operation not supported on socket"],
  EPFNOSUPPORT: [65, "Protocol family not supported"],
  EAFNOSUPPORT: [66, "Address family not supported by protocol"],
  EADDRINUSE: [67, "Address already in use"],
  EADDRNOTAVAIL: [68, "Cannot assign requested address"],
  ENETDOWN: [69, "Network is down"],
  ENETUNREACH: [70, "Network is unreachable"],
  ENETRESET: [71, "Network dropped connection on reset"],
  ECONNABORTED: [72, "Software caused connection abort"],
  ECONNRESET: [73, "Connection reset by peer"],
  ENOBUFS: [74, "No buffer space available"],
  EISCONN: [75, "Socket is already connected"],
  ENOTCONN: [76, "Socket is not connected"],
  ESHUTDOWN: [77, "Cannot send after socket shutdown"],
  ETIMEDOUT: [78, "Connection timed out"],
  ECONNREFUSED: [79, "Connection refused"],
  EHOSTDOWN: [80, "Host is down"],
  EHOSTUNREACH: [81, "No route to host"],
  ERESTART: [82, "System call should be restarted"],
  EPROCLIM: [83, "Too many processes"],
  EUSERS: [84, "Too many users"],
  ELOOP: [85, "Too many levels of symbolic links"],
  ENAMETOOLONG: [86, "File name too long"],
  EDQUOT: [88, "Disk quota exceeded"],
  ECORRUPT: [89, "File system is corrupt"],
  ESYSERROR: [90, "System error"],
  EREMOTE: [93, "Object is remote"],
  ENOTRECOVERABLE: [94, "State not recoverable"],
  EOWNERDEAD: [95, "Owner died"],
  ENOSYS: [109, "Function not implemented"],
  EMEDIA: [110, "Medium is damaged"],
  ESOFT: [111, "Data was recovered, but needs to be moved"],
  ENOATTR: [112, "No such attribute"],
  ESAD: [113, "Authentication denied"],
  ENOTRUST: [114, "Program is not trusted"],
  ETOOMANYREFS: [115, "Too many references"],
  EILSEQ: [116, "Invalid or incomplete multibyte or wide character"],
  ECANCELED: [117, "Operation canceled"],
  ENOSR: [118, "Out of streams resources"],
  ETIME: [119, "Timer expired"],
  EBADMSG: [120, "Bad message"],
  EPROTO: [121, "Protocol error"],
  ENODATA: [122, "No data available"],
  ENOSTR: [123, "Device not a stream"],
  ENOTSUP: [124, "Operation not supported"],
  EMULTIHOP: [125, "Multihop attempted"],
  ENOLINK: [126, "Link has been severed"],
  EOVERFLOW: [127, "Value too large for defined data type"],
} as const;

export type ErrnoName = keyof typeof ERRORS;

const NAMES = Object.keys(ERRORS) as ErrnoName[];

export const Errno = Object.fromEntries(NAMES.map((name) => [name, ERRORS[name][0]])) as Record<ErrnoName, number>;

export function errnoName(errno: number): ErrnoName | undefined {
  return NAMES.find((name) => Errno[name] === errno);
}

export function errnoMessage(errno: number): string | undefined {
  const name = errnoName(errno);
  return name && ERRORS[name][1];
}

/** A call's ordinary failure. Guests provoke these by the million, so it is no `Error`, which would capture a stack. */
export class ErrnoError {
  readonly code: ErrnoName;
  readonly errno: number;
  /** For the user, when the failure reaches one. A guest sees only the number. */
  readonly message: string;

  constructor(code: ErrnoName, message: string = ERRORS[code][1]) {
    this.code = code;
    this.errno = ERRORS[code][0];
    this.message = message;
  }
}

/** Whether `error` is an `ErrnoError`, with one of `codes` if any are given. */
export function isErrno(error: unknown, ...codes: ErrnoName[]): error is ErrnoError {
  return error instanceof ErrnoError && (codes.length === 0 || codes.includes(error.code));
}
