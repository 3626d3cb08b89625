import type { CType, StoredAs } from "./type.ts";

/** How a function tells its caller of an `ErrnoError` that its body threw. */
export interface ErrorConvention {
  /** `errno`: sets errno and returns `failure`. `result`: returns the error's number. */
  readonly through: "errno" | "result";
  readonly failure?: unknown;
  /** Whether a bad pointer is EFAULT, as in a system call, and not SIGSEGV. */
  readonly catchesFaults: boolean;
}

export type Result<T extends CType = CType> = T & { readonly errors?: ErrorConvention };

/** A system call's result: an `ErrnoError` sets errno and gives -1, NULL or `failure`. A bad pointer is EFAULT. */
export function orErrno<T extends CType>(type: T, failure?: StoredAs<T>): Result<T> {
  return { ...type, errors: { through: "errno", failure: failure ?? type.failure, catchesFaults: true } };
}

/** As `orErrno`, for a routine that runs in user mode on AIX, where a bad pointer is SIGSEGV. */
export function setsErrno<T extends CType>(type: T, failure?: StoredAs<T>): Result<T> {
  return { ...type, errors: { through: "errno", failure: failure ?? type.failure, catchesFaults: false } };
}

/** The result is the error's number and errno is left alone, as with pthreads. */
export function orErrorNumber<T extends CType<number>>(type: T): Result<T> {
  return { ...type, errors: { through: "result", catchesFaults: false } };
}
