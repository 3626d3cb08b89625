/** What a debugger asks of DWARF: which variables are in scope at an address, and where they are. */
import { DwarfSection } from "../constants.ts";
import type { XcoffFile } from "../file.ts";
import { ifIntact } from "../region.ts";
import { Attribute, Form, Tag } from "./constants.ts";
import { Cursor } from "./cursor.ts";
import { evaluateLocation, type FrameState, type Location, NOWHERE } from "./locations.ts";
import { constantOf, type SourceType, typeOf } from "./types.ts";
import { DebugSections, type Entry, type Unit } from "./units.ts";

export interface SourceVariable {
  readonly name: string;
  readonly type: SourceType;
  readonly isParameter: boolean;
  locate(state: FrameState): Location;
}

/** A function that is running at some address: a real one, or one that was inlined into it. */
export interface SourceFunction {
  readonly name: string;
  /** Where it begins, which tells one inlined copy from another. */
  readonly start: number;
  readonly result: SourceType;
  /** Those of outer blocks first. */
  readonly variables: readonly SourceVariable[];
}

interface Range {
  readonly start: number;
  readonly end: number;
  /** In a location list, where the variable is meanwhile. */
  readonly code?: Uint8Array;
}

const SCOPES: readonly number[] = [Tag.function, Tag.inlinedCall, Tag.block];
const TYPE_TAGS: Record<string, readonly number[]> = {
  "": [Tag.typedef, Tag.base],
  struct: [Tag.structure, Tag.class],
  union: [Tag.union],
  enum: [Tag.enumeration],
};

const holds = ({ start, end }: Range, address: number): boolean => address >= start && address < end;
const isVariable = (entry: Entry): boolean =>
  (entry.tag === Tag.variable || entry.tag === Tag.parameter) && !entry.get(Attribute.isDeclaration);

/** Reads a list of ranges or of locations. */
function readList({ root, sections, addressSize }: Unit, section: number, offset: number): readonly Range[] {
  return ifIntact(() => {
    const cursor = new Cursor(sections.section(section), offset);
    const ranges: Range[] = [];
    for (let base = root.number(Attribute.lowAddress) ?? 0; ; ) {
      const [start, end] = [cursor.bigInteger(addressSize), Number(cursor.bigInteger(addressSize))];
      if (start === 0n && end === 0) return ranges;
      if (BigInt.asIntN(8 * addressSize, start) === -1n) base = end;
      else {
        const code = section === DwarfSection.locations ? cursor.bytes(cursor.integer(2)) : undefined;
        ranges.push({ start: base + Number(start), end: base + end, code });
      }
    }
  });
}

function rangesOf(entry: Entry): readonly Range[] {
  const list = entry.number(Attribute.ranges);
  if (list !== undefined) return readList(entry.unit, DwarfSection.ranges, list);
  const [start, high] = [entry.number(Attribute.lowAddress), entry.number(Attribute.highAddress)];
  // The linker leaves the code that it drops at address zero.
  if (!start || high === undefined) return [];
  return [{ start, end: entry.formOf(Attribute.highAddress) === Form.address ? high : start + high }];
}

function codeAt(entry: Entry | undefined, attribute: number, address: number): Uint8Array | undefined {
  const value = entry?.get(attribute);
  if (entry === undefined || typeof value !== "number") return value instanceof Uint8Array ? value : undefined;
  return readList(entry.unit, DwarfSection.locations, value).find((range) => holds(range, address))?.code;
}

function frameBaseOf(owner: Entry | undefined, address: number, state: FrameState): bigint | undefined {
  const code = codeAt(owner, Attribute.frameBase, address);
  const base = owner && code && evaluateLocation(code, owner.unit.addressSize, state);
  if (base?.kind === "register") return state.register(base.number);
  return base?.kind === "memory" ? base.address : undefined;
}

function variableOf(entry: Entry, address: number, owner?: Entry): SourceVariable {
  return {
    name: entry.name,
    type: typeOf(entry.type),
    isParameter: entry.tag === Tag.parameter && !entry.inherited(Attribute.isResult),
    locate(state) {
      const [code, value] = [codeAt(entry, Attribute.location, address), constantOf(entry)];
      if (code) return evaluateLocation(code, entry.unit.addressSize, state, () => frameBaseOf(owner, address, state));
      return value === undefined ? NOWHERE : { kind: "constant", value };
    },
  };
}

/** An inlined copy leaves out the variables that it has no place for, and only its original lists them. */
function variablesIn(scope: Entry): Entry[] {
  const own = scope.children.filter(isVariable);
  const names = new Set(own.map(({ name }) => name));
  const original = scope.unit.sections.entryAt(scope.get(Attribute.origin))?.children ?? [];
  return [...own, ...original.filter((entry) => isVariable(entry) && !names.has(entry.name))];
}

function* declarationsIn(entries: readonly Entry[]): Generator<Entry> {
  for (const entry of entries) {
    if (entry.tag === Tag.namespace) yield* declarationsIn(entry.children);
    else yield entry;
  }
}

/** All addresses here are link addresses. It is empty if the file has no DWARF. */
export class DebugInfo {
  readonly #units: readonly Unit[];
  /** A breakpoint's condition asks the same at every hit. */
  readonly #functions = new Map<number, readonly SourceFunction[]>();
  readonly #globals = new Map<string, SourceVariable | undefined>();

  constructor(file: XcoffFile) {
    this.#units = new DebugSections(file).units;
  }

  /** The function that holds an address, and then those inlined there, the innermost last. */
  functionsAt(address: number): readonly SourceFunction[] {
    const functions = this.#functions.get(address) ?? this.#findFunctions(address);
    this.#functions.set(address, functions);
    return functions;
  }

  #findFunctions(address: number): SourceFunction[] {
    const functions: (SourceFunction & { variables: SourceVariable[] })[] = [];
    const within = (entries: readonly Entry[]): Entry | undefined =>
      entries.find((entry) => SCOPES.includes(entry.tag) && rangesOf(entry).some((range) => holds(range, address)));
    const owner = within(this.#unitsAt(address).flatMap((unit) => [...declarationsIn(unit.topLevel)]));
    for (let scope = owner; scope; scope = within(scope.children)) {
      if (scope.tag !== Tag.block)
        functions.push({
          name: scope.name,
          start: rangesOf(scope)[0].start,
          result: typeOf(scope.type),
          variables: [],
        });
      for (const entry of variablesIn(scope))
        if (entry.name) functions.at(-1)?.variables.push(variableOf(entry, address, owner));
    }
    return functions;
  }

  /** A variable outside functions, or an enumerator. One from the unit that holds `address` hides any other. */
  global(name: string, address = 0): SourceVariable | undefined {
    const key = `${address} ${name}`;
    if (!this.#globals.has(key)) this.#globals.set(key, this.#findGlobal(name, address));
    return this.#globals.get(key);
  }

  #findGlobal(name: string, address: number): SourceVariable | undefined {
    for (const entry of this.#declarations(address)) {
      if (isVariable(entry) && entry.name === name) return variableOf(entry, address);
      const enumerator = entry.tag === Tag.enumeration && entry.children.find((child) => child.name === name);
      if (enumerator) return { ...variableOf(enumerator, address), type: typeOf(entry) };
    }
    return undefined;
  }

  /** @param keyword "struct", "union", "enum", or empty for a typedef */
  type(keyword: string, name: string, address = 0): SourceType | undefined {
    for (const entry of this.#declarations(address)) {
      const isWanted = TYPE_TAGS[keyword].includes(entry.tag) && !entry.get(Attribute.isDeclaration);
      if (isWanted && entry.name === name) return typeOf(entry);
    }
    return undefined;
  }

  /** Where each inlined copy of a function begins. */
  inlinedCopiesOf(name: string): number[] {
    return this.#units.flatMap(({ entries }) =>
      [...entries.values()]
        .filter((entry) => entry.tag === Tag.inlinedCall && entry.name === name)
        .flatMap((entry) => rangesOf(entry)[0]?.start ?? []),
    );
  }

  #unitsAt(address: number): Unit[] {
    return this.#units.filter(({ root }) => rangesOf(root).some((range) => holds(range, address)));
  }

  *#declarations(address: number): Generator<Entry> {
    for (const unit of new Set([...this.#unitsAt(address), ...this.#units])) yield* declarationsIn(unit.topLevel);
  }
}
