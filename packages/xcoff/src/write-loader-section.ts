import { ByteSink, encodeText } from "./byte-sink.ts";
import { LoaderSymbolFlag, type Width } from "./constants.ts";
import type { ImportFile, LoaderSymbol } from "./loader-section.ts";
import { INLINE_NAME_SIZE, LOADER_HEADER, LOADER_RELOCATION, LOADER_SYMBOL } from "./records.ts";

/** A pointer-sized word for the loader to adjust. `LoaderRelocationVisitor` explains the fields. */
export interface LoaderRelocation {
  readonly address: number;
  readonly target: number;
  readonly type: number;
  readonly sectionNumber: number;
}

export interface LoaderContents {
  readonly importFiles: readonly ImportFile[];
  readonly symbols: readonly LoaderSymbol[];
  readonly relocations: readonly LoaderRelocation[];
}

const VERSION = 1;
const NAME_LENGTH_SIZE = 2;

export function writeLoaderSection(width: Width, { importFiles, symbols, relocations }: LoaderContents): Uint8Array {
  const section = new ByteSink();
  const strings = new ByteSink();
  section.reserve(LOADER_HEADER[width].size);

  const symbolsOffset = section.size;
  for (const symbol of symbols) {
    const { value, sectionNumber, mappingClass, importFile } = symbol;
    const fields = {
      value,
      sectionNumber,
      mappingClass,
      importFile,
      flagsAndType: flagsOf(symbol) | symbol.symbolType,
    };
    const at = section.appendRecord(LOADER_SYMBOL[width], fields);
    const name = encodeText(symbol.name);
    if (width === 32 && name.length <= INLINE_NAME_SIZE) {
      section.put(at, name);
    } else {
      strings.appendInteger(NAME_LENGTH_SIZE, name.length + 1);
      section.putRecord(at, LOADER_SYMBOL[width], { nameOffset: strings.append(name) });
      strings.reserve(1);
    }
  }

  const relocationsOffset = section.size;
  for (const relocation of relocations)
    section.appendRecord(LOADER_RELOCATION[width], { ...relocation, length: width - 1 });

  const files = encodeText(importFiles.map(({ path, file, member }) => `${path}\0${file}\0${member}\0`).join(""));
  section.putRecord(0, LOADER_HEADER[width], {
    version: VERSION,
    symbolCount: symbols.length,
    symbolsOffset,
    relocationCount: relocations.length,
    relocationsOffset,
    importFileCount: importFiles.length,
    importFilesSize: files.length,
    importFilesOffset: section.append(files),
    stringsSize: strings.size,
    stringsOffset: strings.size > 0 ? section.append(strings.bytes) : 0,
  });
  return section.bytes;
}

function flagsOf(symbol: LoaderSymbol): number {
  const flags = Object.keys(LoaderSymbolFlag) as (keyof typeof LoaderSymbolFlag)[];
  return flags.reduce((bits, flag) => (symbol[flag] ? bits | LoaderSymbolFlag[flag] : bits), 0);
}
