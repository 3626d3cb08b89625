/** The APIs with which a procedure asks about its own arguments. */
import type { Call } from "../calls/call.ts";
import { input, output } from "../calls/parameters.ts";
import { DescribedType, type Descriptor, DescriptorType } from "../data/descriptors.ts";
import { int4 } from "../data/types.ts";
import { type SpacePointer, usePointer } from "../storage/pointers.ts";
import { callerOf, ceeProcedure } from "./declaration.ts";
import { CeeFailure, refuse, within } from "./failure.ts";

function descriptorAt(position: number, api: Call): Descriptor {
  const descriptor = position >= 1 ? callerOf(api).args.descriptor?.(position - 1) : undefined;
  if (!descriptor) throw new CeeFailure("CEE0502");
  within(descriptor.descriptorType, DescriptorType.escape, DescriptorType.structure, "CEE0501");
  within(descriptor.dataType, DescribedType.escape, DescribedType.graphicV4, "CEE0501");
  within(descriptor.length, 0, 2 ** 31 - 1, "CEE0501");
  return descriptor;
}

export const CEEDOD = ceeProcedure(
  {
    summary: "The operational descriptor of one of the caller's arguments",
    parameters: {
      position: input(int4),
      descriptorType: output(int4),
      dataType: output(int4),
      information1: output(int4),
      information2: output(int4),
      length: output(int4),
    },
    conditions: ["CEE0501", "CEE0502"],
    ileOnly: true,
  },
  ({ position }, api) => descriptorAt(position, api),
);

const { charV2, charV4, bitV2, bitV4, graphicV2, graphicV4, charZ, graphicZ } = DescribedType;
/** For the types that have one, the bytes of the length in front, and of the null behind. */
const PREFIXES: Record<number, number> = {
  [charV2]: 2,
  [bitV2]: 2,
  [graphicV2]: 2,
  [charV4]: 4,
  [bitV4]: 4,
  [graphicV4]: 4,
};
const NULLS: Record<number, number> = { [charZ]: 1, [graphicZ]: 2 };

function elementsBeforeNull({ space, offset }: SpacePointer, size: number, limit: number): number {
  let count = 0;
  while (count < limit && space.readUnsigned(offset + count * size, size) !== 0) count++;
  return count;
}

export const CEEGSI = ceeProcedure(
  {
    summary: "The type, length and greatest length of one of the caller's string arguments",
    parameters: { position: input(int4), dataType: output(int4), length: output(int4), greatestLength: output(int4) },
    conditions: ["CEE0501", "CEE0502", "CEE0505"],
    ileOnly: true,
  },
  ({ position }, api) => {
    const { descriptorType, dataType, length: extent } = descriptorAt(position, api);
    refuse(descriptorType !== DescriptorType.element, "CEE0501");
    const at = usePointer(callerOf(api).args.places[position - 1] ?? null, "space");
    if (dataType in NULLS) {
      const length = elementsBeforeNull(at, NULLS[dataType], extent || Infinity);
      const outputs = { dataType, length, greatestLength: extent === 0 ? length : extent - 1 };
      if (length > outputs.greatestLength) throw new CeeFailure("CEE0505").storing(outputs);
      return outputs;
    }
    const length = dataType in PREFIXES ? at.space.readUnsigned(at.offset, PREFIXES[dataType]) | 0 : extent;
    return { dataType, length, greatestLength: extent };
  },
);

export const CEETSTA = ceeProcedure(
  {
    summary: "1 if one of the caller's arguments was passed, and 0 if it was omitted",
    parameters: { isPresent: output(int4), position: input(int4) },
    conditions: ["CEE0503", "CEE3005"],
    ileOnly: true,
  },
  ({ position }, api) => {
    const { args, target } = callerOf(api);
    refuse(position < 1, "CEE0503");
    refuse(target.procedure?.slots.find(({ index }) => index === position - 1)?.byValue === true, "CEE3005", position);
    return { isPresent: args.places[position - 1] ? 1 : 0 };
  },
);
