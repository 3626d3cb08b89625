import { DescribedType, DescriptorType, elementDescriptor } from "./descriptors.ts";
import { type DataType, expectValue, type SourceOf, type ValueOf } from "./types.ts";

export type Fields = Record<string, DataType>;

/** A structure reads as an object. A field that a written object lacks is left as it was. */
export interface Structure<F extends Fields>
  extends DataType<{ [Name in keyof F]: ValueOf<F[Name]> }, { [Name in keyof F]?: SourceOf<F[Name]> | undefined }> {
  readonly fields: F;
  readonly offsets: Record<keyof F, number>;
}

export const alignUp = (offset: number, boundary: number): number => Math.ceil(offset / boundary) * boundary;

const describeAs = (descriptorType: number) => (length: number) => ({
  ...elementDescriptor(DescribedType.escape, length),
  descriptorType,
});

/** Fields in order with no padding, as in RPG and the system's formats; only a pointer moves up to its boundary. */
export function structure<F extends Fields>(fields: F): Structure<F> {
  let end = 0;
  const members = Object.entries(fields).map(([name, type]) => {
    const offset = alignUp(end, type.boundary ?? 1);
    end = offset + type.size;
    return { name, type, offset };
  });
  const type: DataType & { fields: F; offsets: object } = {
    name: "structure",
    size: end,
    fields,
    offsets: Object.fromEntries(members.map(({ name, offset }) => [name, offset])),
    boundary: Math.max(1, ...members.map((member) => member.type.boundary ?? 1)),
    describe: describeAs(DescriptorType.structure),
    clear(at, { ccsid }) {
      for (const member of members) member.type.clear?.(at.plus(member.offset), { ccsid });
    },
    read: (at, { ccsid }) =>
      Object.fromEntries(members.map((member) => [member.name, member.type.read(at.plus(member.offset), { ccsid })])),
    write(at, values: Record<string, unknown>, { ccsid }) {
      expectValue(typeof values === "object" && values !== null, "a structure", values);
      const unknown = Object.keys(values).find((name) => !(name in fields));
      if (unknown)
        throw new TypeError(`the structure has no field "${unknown}", only ${Object.keys(fields).join(", ")}`);
      for (const member of members) {
        if (values[member.name] !== undefined)
          member.type.write(at.plus(member.offset), values[member.name], { ccsid });
      }
    },
  };
  return type as Structure<F>;
}

/** `count` elements. Those past the end of a written array are left as they were. */
export function array<Value, Source>(
  element: DataType<Value, Source>,
  count: number,
): DataType<Value[], readonly Source[]> {
  const stride = alignUp(element.size, element.boundary ?? 1);
  const name = `array(${element.name},${count})`;
  const type: DataType<Value[], readonly Source[]> = {
    name,
    size: stride * count,
    boundary: element.boundary,
    describe: describeAs(DescriptorType.array),
    clear(at, { ccsid }) {
      for (let index = 0; element.clear && index < count; index++) element.clear(at.plus(index * stride), { ccsid });
    },
    read: (at, { ccsid }) =>
      Array.from({ length: count }, (_, index) => element.read(at.plus(index * stride), { ccsid })),
    write(at, values: readonly Source[], { ccsid }) {
      expectValue(Array.isArray(values) && values.length <= count, name, values);
      for (const [index, value] of values.entries()) element.write(at.plus(index * stride), value, { ccsid });
    },
  };
  return type;
}
