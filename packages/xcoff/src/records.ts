import { layouts } from "./layout.ts";

const absent = [0, 0] as const;

/** A name this long or shorter may stand in a section header, or in a symbol of a 32-bit file. */
export const INLINE_NAME_SIZE = 8;

// biome-ignore format: a table
export const FILE_HEADER = layouts("the file header", [20, 24], {
  magic:             [[0, 2]],
  sectionCount:      [[2, 2]],
  timestamp:         [[4, 4]],
  symbolTableOffset: [[8, 4],  [8, 8]],
  symbolCount:       [[12, 4], [20, 4]],
  auxiliarySize:     [[16, 2]],
  flags:             [[18, 2]],
});

// biome-ignore format: a table
export const AUXILIARY_HEADER = layouts("the auxiliary header", [72, 120], {
  magic:         [[0, 2]],
  version:       [[2, 2]],
  textSize:      [[4, 4],  [56, 8]],
  dataSize:      [[8, 4],  [64, 8]],
  bssSize:       [[12, 4], [72, 8]],
  entry:         [[16, 4], [80, 8]],
  textStart:     [[20, 4], [8, 8]],
  dataStart:     [[24, 4], [16, 8]],
  toc:           [[28, 4], [24, 8]],
  entrySection:  [[32, -2]],
  textSection:   [[34, 2]],
  dataSection:   [[36, 2]],
  tocSection:    [[38, 2]],
  loaderSection: [[40, 2]],
  bssSection:    [[42, 2]],
  textAlignment: [[44, 2]],
  dataAlignment: [[46, 2]],
  moduleType:    [[48, 2]],
  maxStack:      [[52, 4], [88, 8]],
  maxData:       [[56, 4], [96, 8]],
  flags:         [[67, 1], [55, 1]],
  tdataSection:  [[68, 2], [104, 2]],
  tbssSection:   [[70, 2], [106, 2]],
});

// biome-ignore format: a table
export const SECTION_HEADER = layouts("a section header", [40, 72], {
  physicalAddress:  [[8, 4],  [8, 8]],
  address:          [[12, 4], [16, 8]],
  size:             [[16, 4], [24, 8]],
  offset:           [[20, 4], [32, 8]],
  relocationOffset: [[24, 4], [40, 8]],
  relocationCount:  [[32, 2], [56, 4]],
  subtype:          [[36, 2], [64, 2]],
  type:             [[38, 2], [66, 2]],
});

// biome-ignore format: a table
export const RELOCATION = layouts("a relocation", [10, 14], {
  address:     [[0, 4], [0, 8]],
  symbolIndex: [[4, 4], [8, 4]],
  length:      [[8, 1], [12, 1]],
  type:        [[9, 1], [13, 1]],
});

// biome-ignore format: a table
export const SYMBOL = layouts("a symbol", [18, 18], {
  inlineName:     [[0, 4], absent],
  nameOffset:     [[4, 4], [8, 4]],
  value:          [[8, 4], [0, 8]],
  sectionNumber:  [[12, -2]],
  type:           [[14, 2]],
  storageClass:   [[16, 1]],
  auxiliaryCount: [[17, 1]],
});

// biome-ignore format: a table
export const CSECT_AUXILIARY = layouts("a csect's auxiliary entry", [18, 18], {
  length:           [[0, 4]],
  alignmentAndType: [[10, 1]],
  mappingClass:     [[11, 1]],
  lengthHigh:       [absent, [12, 4]],
  auxiliaryType:    [absent, [17, 1]],
});

// biome-ignore format: a table
export const DWARF_AUXILIARY = layouts("a DWARF section's auxiliary entry", [18, 18], {
  length:        [[0, 4], [0, 8]],
  auxiliaryType: [absent, [17, 1]],
});

// biome-ignore format: a table
export const LOADER_HEADER = layouts("the loader header", [32, 56], {
  version:          [[0, 4]],
  symbolCount:      [[4, 4]],
  relocationCount:  [[8, 4]],
  importFilesSize:  [[12, 4]],
  importFileCount:  [[16, 4]],
  importFilesOffset:[[20, 4], [24, 8]],
  stringsSize:      [[24, 4], [20, 4]],
  stringsOffset:    [[28, 4], [32, 8]],
  symbolsOffset:    [absent,  [40, 8]],
  relocationsOffset:[absent,  [48, 8]],
});

// biome-ignore format: a table
export const LOADER_SYMBOL = layouts("a loader symbol", [24, 24], {
  inlineName:    [[0, 4], absent],
  nameOffset:    [[4, 4], [8, 4]],
  value:         [[8, 4], [0, 8]],
  sectionNumber: [[12, -2]],
  flagsAndType:  [[14, 1]],
  mappingClass:  [[15, 1]],
  importFile:    [[16, 4]],
});

// biome-ignore format: a table
export const LOADER_RELOCATION = layouts("a loader relocation", [12, 16], {
  address:       [[0, 4],  [0, 8]],
  target:        [[4, -4], [12, -4]],
  length:        [[8, 1]],
  type:          [[9, 1]],
  sectionNumber: [[10, -2]],
});
