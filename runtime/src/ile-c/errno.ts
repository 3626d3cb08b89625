import { encodeText } from "@pase/ccsid";
import type { ActivationGroup } from "../calls/activation.ts";
import type { Call } from "../calls/call.ts";
import { int4, pointer } from "../data/types.ts";
import type { SpacePointer } from "../storage/pointers.ts";
import { int, routine } from "./routine.ts";

/** ILE's error numbers, which share their names with AIX's and nothing else. */
export const IleErrno = {
  ...{ EDOM: 3001, ERANGE: 3002, EIO: 3006, ENODEV: 3007, EINVAL: 3021, ENOENT: 3025, EPERM: 3027, EBUSY: 3029 },
  ...{ EACCES: 3401, ENOTDIR: 3403, ENOSPC: 3404, EXDEV: 3405, EAGAIN: 3406, EINTR: 3407, EFAULT: 3408, ENXIO: 3415 },
  ...{
    EADDRINUSE: 3420,
    EADDRNOTAVAIL: 3421,
    EAFNOSUPPORT: 3422,
    EALREADY: 3423,
    ECONNABORTED: 3424,
    ECONNREFUSED: 3425,
  },
  ...{ ECONNRESET: 3426, EDESTADDRREQ: 3427, EHOSTDOWN: 3428, EHOSTUNREACH: 3429, EINPROGRESS: 3430, EISCONN: 3431 },
  ...{ EMSGSIZE: 3432, ENETDOWN: 3433, ENETRESET: 3434, ENETUNREACH: 3435, ENOBUFS: 3436, ENOPROTOOPT: 3437 },
  ...{ ENOTCONN: 3438, ENOTSOCK: 3439, ENOTSUP: 3440, ETIMEDOUT: 3447, EBADF: 3450, EMFILE: 3452, ENFILE: 3453 },
  ...{
    EPIPE: 3455,
    EEXIST: 3457,
    EDEADLK: 3459,
    ENOMEM: 3460,
    EDESTROYED: 3463,
    ETERM: 3464,
    EMLINK: 3468,
    ESPIPE: 3469,
  },
  ...{ ENOSYS: 3470, EISDIR: 3471, EROFS: 3472, EUNKNOWN: 3474, EDAMAGE: 3484, ELOOP: 3485, ENAMETOOLONG: 3486 },
  ...{ ENOTEMPTY: 3488, ECONVERT: 3490, E2BIG: 3491, EILSEQ: 3492, EFBIG: 3507, ESRCH: 3515, ECHILD: 3517 },
  ...{ ENOTSAFE: 3524, EOVERFLOW: 3525, ENOTTY: 3536, ETXTBSY: 3543 },
};

export type IleErrnoName = keyof typeof IleErrno;

export const ileErrnoName = (errno: number): IleErrnoName | undefined =>
  (Object.keys(IleErrno) as IleErrnoName[]).find((name) => IleErrno[name] === errno);

/** Each activation group has an errno of its own. */
const errnoOf = (group: ActivationGroup): SpacePointer => group.allocate(int4.size);

export function clearErrno({ group, job }: Call): void {
  int4.write(group.local(errnoOf), 0, job.encoding);
}

/** Sets errno, and gives back `result`. */
export function failWith<Result>({ group, job }: Call, name: string, result: Result): Result {
  int4.write(group.local(errnoOf), IleErrno[name as IleErrnoName] ?? IleErrno.EUNKNOWN, job.encoding);
  return result;
}

const staticStrings = (): Map<string, { text: string; at: SpacePointer }> => new Map();

/** A string for a routine to return a pointer to. It stays good until that routine returns other text for `key`. */
export function staticString({ group, job }: Call, key: string, text: string): SpacePointer {
  const strings = group.local(staticStrings);
  const known = strings.get(key);
  if (known?.text === text) return known.at;
  const at = job.system.allocate(encodeText(`${text}\0`, job.defaultCcsid));
  strings.set(key, { text, at });
  return at;
}

export const ERRNO_ROUTINES = {
  __errno: routine({}, pointer, (_, { group }) => group.local(errnoOf)),
  strerror: routine(
    { errno: int },
    pointer,
    ({ errno }, call) =>
      staticString(call, "strerror", errno === 0 ? "No error." : `Error ${ileErrnoName(errno) ?? errno}.`),
    {
      partial: "The text is the error's name.",
    },
  ),
};
