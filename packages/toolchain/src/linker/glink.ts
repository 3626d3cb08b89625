/** Global linkage: a call to another module goes through a stub that switches to that module's TOC. */
import { MappingClass } from "@pase/xcoff";
import { fieldKind, INSTRUCTION_SIZE, viewOf } from "./fields.ts";
import { BCTR, CALL_FILLERS, loadPointer, mtctr, saveToc, TOC_POINTER } from "./instructions.ts";
import { type Csect, type Fixup, isEntryPoint, type LinkSymbol, privateSymbol, sourceName } from "./model.ts";
import type { SymbolTable } from "./symbol-table.ts";
import type { Synthesizer } from "./synthesizer.ts";

const DESCRIPTOR = 12;

/** Points each call that the loader has to bind at a stub. */
export function routeCalls(
  csects: readonly Csect[],
  make: Synthesizer,
  symbols: SymbolTable,
  preemptible: ReadonlySet<LinkSymbol>,
): void {
  const stubs = new Map<LinkSymbol, LinkSymbol>();
  const descriptorToCall = (csect: Csect, fixup: Fixup): LinkSymbol | undefined => {
    const { name, definition, import: millicode } = fixup.target;
    if (fieldKind(fixup.type) !== "branch" || !isEntryPoint(name) || millicode) return undefined;
    if (definition && preemptible.size === 0) return undefined;
    const descriptor = symbols.find(sourceName(name));
    if (descriptor === undefined) return undefined;
    if (!definition) return descriptor.import || descriptor.definition ? descriptor : undefined;
    const mayLeave = preemptible.has(descriptor) && symbols.find(name) === fixup.target && hasFiller(csect, fixup);
    return mayLeave ? descriptor : undefined;
  };

  for (const csect of csects) {
    for (const fixup of csect.fixups) {
      const descriptor = descriptorToCall(csect, fixup);
      if (descriptor === undefined) continue;
      fixup.target = stubs.get(descriptor) ?? makeStub(make, descriptor);
      stubs.set(descriptor, fixup.target);
    }
  }
}

/** Whether the compiler left room after a call for restoring the TOC pointer. */
export function hasFiller({ contents }: Csect, { offset }: Fixup): boolean {
  const next = offset + INSTRUCTION_SIZE;
  return next + INSTRUCTION_SIZE <= contents.length && CALL_FILLERS.includes(viewOf(contents).getUint32(next));
}

function makeStub(make: Synthesizer, descriptor: LinkSymbol): LinkSymbol {
  descriptor.mappingClass = MappingClass.DS;
  return privateSymbol(
    make.code(`.${descriptor.name}`, MappingClass.GL, [
      make.loadAddress(DESCRIPTOR, descriptor),
      saveToc(make.width),
      loadPointer(make.width, 0, 0, DESCRIPTOR),
      loadPointer(make.width, TOC_POINTER, make.pointerSize, DESCRIPTOR),
      mtctr(0),
      BCTR,
    ]),
  );
}
