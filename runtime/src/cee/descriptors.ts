/** Operational descriptors: how PASE passes them, and the strings that they describe. */
import { encodeText } from "@pase/ccsid";
import type { Call } from "../calls/call.ts";
import { structure } from "../data/composite.ts";
import { DescribedType, type Descriptor, DescriptorType, elementDescriptor } from "../data/descriptors.ts";
import { char, cString, varchar } from "../data/text.ts";
import { type DataType, DEFAULT_ROOM, uint1, uint4 } from "../data/types.ts";
import type { Job } from "../jobs/job.ts";
import { EscapeMessage } from "../messages/escape.ts";
import type { SpacePointer } from "../storage/pointers.ts";
import { CeeFailure, refuse } from "./failure.ts";

// IBM publishes no layout, so this one is the project's own: a header, then an entry for each argument in order.
export const DESCRIPTORS_MAGIC = 0x4f504453;
const HEADER = structure({ magic: uint4, count: uint4 });
/** An argument that has no descriptor has an entry of zeros. */
const ENTRY = structure({
  descriptorType: uint1,
  dataType: uint1,
  information1: uint1,
  information2: uint1,
  length: uint4,
});

/** Most callers never set the pointer to their list, so anything that is not a list means that there is none. */
export function readDescriptor(list: SpacePointer, index: number, { encoding }: Job): Descriptor | undefined {
  try {
    const { magic, count } = HEADER.read(list, encoding);
    if (magic !== DESCRIPTORS_MAGIC || index < 0 || index >= count) return undefined;
    const descriptor = ENTRY.read(list.plus(HEADER.size + index * ENTRY.size), encoding);
    return descriptor.descriptorType === 0 ? undefined : descriptor;
  } catch (error) {
    if (error instanceof EscapeMessage) return undefined;
    throw error;
  }
}

/** No space is longer. */
const LONGEST_STRING = 16 * 2 ** 20;

/** The type that a descriptor gives to a string, and the most bytes of text that it holds. */
function describedString(at: SpacePointer, descriptor: Descriptor | undefined): [DataType<string>, room: number] {
  if (!descriptor) throw new CeeFailure("CEE0502");
  const { descriptorType, dataType, length } = descriptor;
  refuse(descriptorType !== DescriptorType.element || length > LONGEST_STRING, "CEE0501");
  if (dataType === DescribedType.char) return [char(length), length];
  if (dataType === DescribedType.charV2) return [varchar(length, { prefix: 2 }), length];
  if (dataType === DescribedType.charV4) return [varchar(length, { prefix: 4 }), length];
  refuse(dataType !== DescribedType.charZ, "CEE0501");
  // A caller that does not know the extent gives zero, and the string then has only the room that it fills.
  const room = length === 0 ? at.readString(LONGEST_STRING).length : length - 1;
  return [cString(room + 1), room];
}

/** A string in whichever form its descriptor says: fixed, null-terminated, or behind a length. */
export const vstring: DataType<string> = {
  name: "VSTRING",
  size: DEFAULT_ROOM,
  described: true,
  describe: (length) => elementDescriptor(DescribedType.char, length),
  measure: (text, ccsid) => encodeText(String(text), ccsid).length,
  clear: (at, encoding) => vstring.write(at, "", encoding),
  read: (at, { ccsid, descriptor }) => describedString(at, descriptor)[0].read(at, { ccsid }),
  write: (at, text, { ccsid, descriptor }) => describedString(at, descriptor)[0].write(at, text, { ccsid }),
};

/** How many bytes of text a VSTRING parameter can take. */
export function roomOf(call: Call, parameter: string): number {
  return describedString(call.placeOf(parameter) as SpacePointer, call.descriptorOf(parameter))[1];
}
