import { Errno, ErrnoError, type ErrnoName } from "@pase/kernel";

/** Codes of Node's own, or of hosts, that AIX spells otherwise. */
const OTHER_CODES: Record<string, ErrnoName> = {
  ERR_OUT_OF_RANGE: "EINVAL",
  ERR_INVALID_ARG_VALUE: "EINVAL",
  ERR_SOCKET_BAD_PORT: "EADDRNOTAVAIL",
  ERR_STREAM_DESTROYED: "EPIPE",
  EAI_AGAIN: "EAGAIN",
  // libuv has no name for Linux's EDQUOT before Node 22.
  "Unknown system error -122": "EDQUOT",
};

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

/** The AIX error of the same name as the host's. */
export function toErrno(error: unknown): ErrnoError {
  const code = codeOf(error) ?? "";
  return new ErrnoError(code in Errno ? (code as ErrnoName) : (OTHER_CODES[code] ?? "EIO"));
}

/** Makes a call into Node. */
export function translating<T>(call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw toErrno(error);
  }
}
