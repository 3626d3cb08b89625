import { MappingClass, RelocationType, tracebackTable, type Width } from "@pase/xcoff";
import { INSTRUCTION_SIZE, viewOf } from "./fields.ts";
import { BL, loadPointer, NOP, TOC_POINTER } from "./instructions.ts";
import { type Csect, type Fixup, type LinkSymbol, newCsect, privateSymbol, sourceName } from "./model.ts";

/** An instruction, perhaps with a field that refers to a symbol. */
export type Instruction = number | { word: number; type: number; target: LinkSymbol; addend?: number };

const ORIGIN = "the start-up code";
const DISPLACEMENT_OFFSET = 2;

/** Makes the csects that no object supplies: start-up code, stubs and tables. */
export class Synthesizer {
  readonly width: Width;
  readonly pointerSize: number;
  /** What r2 points to. Every object's anchor stands for this one. */
  readonly tocAnchor: LinkSymbol;
  readonly csects: Csect[] = [];

  constructor(width: Width) {
    this.width = width;
    this.pointerSize = width / 8;
    this.tocAnchor = privateSymbol(this.data("TOC", MappingClass.TC0, new Uint8Array()));
  }

  /** @param pointers the symbols whose addresses it holds, by offset */
  data(name: string, mappingClass: number, contents: Uint8Array, pointers: [number, LinkSymbol][] = []): Csect {
    const fixups = pointers.map(([offset, target]) => ({
      offset,
      type: RelocationType.POS,
      bits: this.width,
      target,
      addend: 0,
    }));
    return this.#add({ name, mappingClass, section: "data", alignment: Math.log2(this.pointerSize), contents, fixups });
  }

  /** A table of pointers, in which `undefined` is null. */
  pointers(name: string, mappingClass: number, targets: (LinkSymbol | undefined)[]): LinkSymbol {
    const pointers = targets.flatMap((target, index): [number, LinkSymbol][] =>
      target ? [[index * this.pointerSize, target]] : [],
    );
    return privateSymbol(this.data(name, mappingClass, new Uint8Array(targets.length * this.pointerSize), pointers));
  }

  /** Code that ends in a traceback table, so that it has a name even in a stripped file. */
  code(name: string, mappingClass: number, instructions: Instruction[]): Csect {
    const codeSize = instructions.length * INSTRUCTION_SIZE;
    const table = tracebackTable(sourceName(name), codeSize, mappingClass === MappingClass.GL);
    const contents = new Uint8Array(codeSize + table.length);
    contents.set(table, codeSize);
    const view = viewOf(contents);
    const fixups: Fixup[] = [];
    instructions.forEach((instruction, index) => {
      const offset = index * INSTRUCTION_SIZE;
      view.setUint32(offset, typeof instruction === "number" ? instruction : instruction.word);
      if (typeof instruction === "number") return;
      const { type, target, addend = 0 } = instruction;
      const field =
        type === RelocationType.RBR ? { offset, bits: 26 } : { offset: offset + DISPLACEMENT_OFFSET, bits: 16 };
      fixups.push({ ...field, type, target, addend });
    });
    return this.#add({ name, mappingClass, section: "text", alignment: Math.log2(INSTRUCTION_SIZE), contents, fixups });
  }

  /** Makes a function, and returns its descriptor. */
  function(name: string, instructions: Instruction[]): LinkSymbol {
    const entryPoint = privateSymbol(this.code(`.${name}`, MappingClass.PR, instructions));
    return this.pointers(name, MappingClass.DS, [entryPoint, this.tocAnchor, undefined]);
  }

  loadAddress(register: number, symbol: LinkSymbol): Instruction {
    const target = this.pointers(symbol.name, MappingClass.TC, [symbol]);
    return { word: loadPointer(this.width, register, 0, TOC_POINTER), type: RelocationType.TOC, target };
  }

  call(entryPoint: LinkSymbol): Instruction[] {
    return [{ word: BL, type: RelocationType.RBR, target: entryPoint }, NOP];
  }

  #add(fields: Pick<Csect, "name" | "mappingClass" | "section" | "alignment" | "contents" | "fixups">): Csect {
    const csect = newCsect({ ...fields, origin: ORIGIN, size: fields.contents.length });
    this.csects.push(csect);
    return csect;
  }
}
