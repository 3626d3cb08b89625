export { type ArchiveFormat, type ArchiveMember, archiveFormat, readArchive } from "./archive.ts";
export {
  DwarfSection,
  FileFlag,
  LoaderTarget,
  MappingClass,
  nameIn,
  RelocationType,
  SectionNumber,
  SectionType,
  StorageClass,
  SymbolType,
  Visibility,
  type Width,
} from "./constants.ts";
export { DebugInfo, type SourceFunction, type SourceVariable } from "./dwarf/debug-info.ts";
export type { LineRow } from "./dwarf/line-program.ts";
export { LineTable, type SourceLines } from "./dwarf/line-table.ts";
export type { FrameState, Location, Place } from "./dwarf/locations.ts";
export { arrayType, type Member, pointerType, type SourceType, VOID } from "./dwarf/types.ts";
export { type AuxiliaryHeader, type Relocation, type Section, XcoffFile, xcoffWidth } from "./file.ts";
export { type CodeFunction, FunctionIndex } from "./functions.ts";
export type { GoFunction } from "./go-functions.ts";
export { describeFile, whyNotRunnable } from "./identify.ts";
export { readInteger } from "./layout.ts";
export { type ImportFile, importFileName, type LoaderSection, type LoaderSymbol } from "./loader-section.ts";
export { FormatError, ifIntact, Region } from "./region.ts";
export { lastAtOrBefore } from "./search.ts";
export { sourceLinesOf } from "./source-lines.ts";
export type { XcoffSymbol } from "./symbols.ts";
export { type TracebackTable, tracebackTable } from "./traceback.ts";
export { writeArchive } from "./write-archive.ts";
export { type LoaderRelocation, writeLoaderSection } from "./write-loader-section.ts";
export { headersSize, type SectionToWrite, type SymbolToWrite, writeModule } from "./write-module.ts";
