import { MappingClass, SectionNumber, StorageClass, type SymbolToWrite, SymbolType, Visibility } from "@pase/xcoff";
import type { OutputSection } from "./layout.ts";
import type { Csect, Definition, LinkSymbol } from "./model.ts";
import type { SymbolTable } from "./symbol-table.ts";

const PLAIN = { value: 0, visibility: Visibility.unspecified, csect: undefined };

/** The symbol table that debuggers, profilers and `nm` read: the imports, then each file's csects and labels. */
export function outputSymbols(
  sections: readonly OutputSection[],
  imports: ReadonlySet<LinkSymbol>,
  globals: SymbolTable,
): SymbolToWrite[] {
  const byOrigin = new Map<string, SymbolToWrite[]>();
  const dwarfSymbols: SymbolToWrite[] = [];
  for (const { kind, name, number: sectionNumber, csects } of sections) {
    if (kind === "dwarf") {
      dwarfSymbols.push({ ...PLAIN, name, sectionNumber, storageClass: StorageClass.dwarf });
      continue;
    }
    for (const csect of csects) {
      const symbols = byOrigin.get(csect.origin) ?? [fileSymbol(csect.origin)];
      byOrigin.set(csect.origin, symbols);
      for (const definition of csect.definitions) symbols.push(definitionSymbol(definition, sectionNumber, globals));
    }
  }
  return [...Array.from(imports, importSymbol), ...[...byOrigin.values()].flat(), ...dwarfSymbols];
}

function fileSymbol(name: string): SymbolToWrite {
  return { ...PLAIN, name, sectionNumber: SectionNumber.debug, storageClass: StorageClass.file };
}

function importSymbol({ name, mappingClass = MappingClass.UA }: LinkSymbol): SymbolToWrite {
  const csect = { symbolType: SymbolType.reference, mappingClass, alignment: 0, length: 0 };
  return { ...PLAIN, name, sectionNumber: SectionNumber.undefined, storageClass: StorageClass.external, csect };
}

function definitionSymbol(definition: Definition, sectionNumber: number, globals: SymbolTable): SymbolToWrite {
  const { name, csect, offset, visibility } = definition;
  const isLabel = definition !== csect.definitions[0];
  const isInForce = globals.find(name)?.definition === definition;
  return {
    name,
    value: csect.address + offset,
    sectionNumber,
    storageClass: isInForce ? definition.storageClass : StorageClass.hidden,
    visibility,
    csect: {
      symbolType: isLabel ? SymbolType.label : csectType(csect),
      mappingClass: csect.mappingClass,
      alignment: isLabel ? 0 : csect.alignment,
      length: csect.size,
    },
  };
}

function csectType({ section }: Csect): number {
  return section === "bss" || section === "tbss" ? SymbolType.common : SymbolType.csect;
}
