/** The end of the data segment. */
import { cFunction, int, long, opaquePointer, orErrno } from "../declare/index.ts";
import { pointerOrMinusOne } from "./results.ts";

export const sbrk = cFunction({ increment: long }, pointerOrMinusOne, ({ image }, { increment }) =>
  image.space.sbrk(increment),
);

export const brk = cFunction({ end: opaquePointer }, orErrno(int), ({ image: { space }, memory }, { end }) => {
  space.sbrk(Number(end - memory.valueOf(space.sbrk(0))));
  return 0;
});
