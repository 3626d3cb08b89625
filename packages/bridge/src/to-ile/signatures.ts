/** How a signature lays out an ILE argument list. */
import type { Address, Memory } from "@pase/emulator";
import { alignDown, alignUp } from "@pase/kernel";
import { cFunction, constPointerTo, constVoidPointer, cSource, int, shownAs, size_t } from "@pase/libc";
import { POINTER_SIZE } from "@pase/runtime";
import { ADDRESS_OFFSET, arg_type_t, argumentTypes, ileArgumentList, ListOffset } from "./types.ts";

const Arg = argumentTypes.values;
const MOST_ARGUMENTS = 400;
/** The size of each of the ARG_ types, at the index that is its negation. */
const SIZES = [0, 1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 16, 16, 16, 8, 8, 16, 16, 16];

export interface Field {
  readonly type: number;
  readonly offset: number;
  readonly size: number;
}

const TYPE_NAMES = new Map<number, string>(Object.entries(Arg).map(([name, type]) => [type, name]));

export const typeName = (type: number): string => TYPE_NAMES.get(type) ?? String(type);

/** Undefined when the signature has a value that is no type, or too many. */
export function layOut(memory: Memory, signature: Address): Field[] | undefined {
  const fields: Field[] = [];
  for (let end: number = ListOffset.arguments; ; ) {
    const type = memory.i16(signature + 2 * fields.length);
    if (type === Arg.ARG_END) return fields;
    if (-type >= SIZES.length || fields.length === MOST_ARGUMENTS) return undefined;
    const size = type > 0 ? type : SIZES[-type];
    const boundary = size > 8 ? POINTER_SIZE : size > 4 ? 8 : size > 2 ? 4 : size;
    const offset = (end + boundary - 1) & -boundary;
    fields.push({ type, offset, size });
    end = offset + size;
  }
}

export function listSize(fields: readonly Field[]): number {
  const last = fields.at(-1);
  return last ? last.offset + last.size : ListOffset.arguments;
}

export const signatureList = shownAs(constPointerTo(arg_type_t), (address, memory) => {
  const names: string[] = [];
  for (
    let at = address;
    names.length < MOST_ARGUMENTS && memory.isAccessible(at, 2, false) && memory.i16(at);
    at += 2
  ) {
    names.push(typeName(memory.i16(at)));
  }
  return `{${names.join(", ")}}`;
});

export const size_ILEarglist = cFunction({ signature: signatureList }, size_t, ({ memory }, { signature }) => {
  const fields = layOut(memory, signature);
  return fields ? listSize(fields) : 0;
});

const isPaseAddress = (type: number): boolean => type === Arg.ARG_MEMPTR || type === Arg.ARG_MEMTS64;
/** AIX's calling convention cannot align these. */
const isTagged = ({ type, size }: Field): boolean => type < 0 && size === POINTER_SIZE && type !== Arg.ARG_MEMPTR;

export const build_ILEarglist = cFunction(
  { list: ileArgumentList, first: constVoidPointer, signature: signatureList },
  int,
  ({ memory }, { list, first, signature }) => {
    const fields = layOut(memory, signature);
    if (!fields || fields.some(isTagged) || list % POINTER_SIZE !== 0) return 0;
    const slot = memory.pointerSize;
    let from = alignDown(first, slot);
    for (const { type, offset, size } of fields) {
      const span = isPaseAddress(type) ? slot : alignUp(size, slot);
      if (type === Arg.ARG_MEMPTR) memory.setU64(list + offset, 0n);
      if (isPaseAddress(type)) memory.setU64(list + offset + (size - ADDRESS_OFFSET), memory.word(from));
      // An integer lies at the end of its slot; a float and an aggregate lie at the start.
      else memory.copy(list + offset, type > 0 || type === Arg.ARG_FLOAT32 ? from : from + span - size, size);
      from += span;
    }
    return listSize(fields);
  },
  {
    note: "`pase cc` keeps the arguments side by side in each function that calls this itself. A `va_list` will do too.",
  },
);

export const oldForm = cSource(`
#ifdef OLD_build_ILEarglist
#define build_ILEarglist(list, first, signature, ...) build_ILEarglist(list, first, signature)
#endif`);
