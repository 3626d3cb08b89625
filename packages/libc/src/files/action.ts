import type { GuestThread, ProcessFiles } from "@pase/kernel";
import {
  type CFunction,
  cFunction,
  type Fields,
  type FunctionOptions,
  int,
  orErrno,
  type Values,
} from "../declare/index.ts";

/** A system call that does something to files, and returns 0 or fails with errno. */
export function fileAction<P extends Fields>(
  parameters: P,
  act: (files: ProcessFiles, args: Values<P>, thread: GuestThread) => void,
  options?: FunctionOptions,
): CFunction<P, number> {
  const body = (thread: GuestThread, args: Values<P>): number => {
    act(thread.process.files, args, thread);
    return 0;
  };
  return cFunction(parameters, orErrno(int), body, options);
}
