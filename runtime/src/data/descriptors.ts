/** What an operational descriptor says of one argument; CEEDOD returns these fields. */
export interface Descriptor {
  readonly descriptorType: number;
  readonly dataType: number;
  readonly information1: number;
  readonly information2: number;
  /** For a string, the most elements that it can hold, without its length prefix. */
  readonly length: number;
}

export const DescriptorType = { escape: 1, element: 2, array: 3, structure: 4 } as const;

export const DescribedType = {
  escape: 1,
  char: 2,
  charZ: 3,
  charV2: 4,
  charV4: 5,
  bit: 6,
  bitV2: 7,
  bitV4: 8,
  graphic: 9,
  graphicZ: 10,
  graphicV2: 11,
  graphicV4: 12,
} as const;

export const elementDescriptor = (dataType: number, length: number): Descriptor => ({
  descriptorType: DescriptorType.element,
  dataType,
  information1: 0,
  information2: 0,
  length,
});
