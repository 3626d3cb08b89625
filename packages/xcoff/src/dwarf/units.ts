/** Reads .dwinfo: compilation units, each a tree of entries with attributes. */
import { DwarfSection, SectionType } from "../constants.ts";
import type { XcoffFile } from "../file.ts";
import { NameTable } from "../names.ts";
import { FormatError, ifIntact, Region } from "../region.ts";
import { lastAtOrBefore } from "../search.ts";
import { Attribute, Form, VERSIONS } from "./constants.ts";
import { Cursor } from "./cursor.ts";

/** A reference to another entry is that entry's offset in the section. A bigint is too large to be a number. */
export type AttributeValue = number | bigint | string | Uint8Array;

interface Abbreviation {
  readonly tag: number;
  readonly hasChildren: boolean;
  readonly names: readonly number[];
  readonly forms: readonly number[];
}

/** Real trees are a few levels deep, and those who walk them recurse. */
const MAX_DEPTH = 200;
const MAX_ATTRIBUTES = 64;
/** Abbreviation tables may be shared, but many units must not each read a long one afresh from another offset. */
const MAX_REREADING = 4;
const MAX_ORIGINS = 4;

export class Entry {
  readonly unit: Unit;
  readonly children: Entry[] = [];
  readonly #abbreviation: Abbreviation;
  readonly #values: readonly AttributeValue[];

  constructor(unit: Unit, abbreviation: Abbreviation, values: readonly AttributeValue[]) {
    this.unit = unit;
    this.#abbreviation = abbreviation;
    this.#values = values;
  }

  get tag(): number {
    return this.#abbreviation.tag;
  }

  get name(): string {
    const name = this.inherited(Attribute.name);
    return typeof name === "string" ? name : "";
  }

  get(attribute: number): AttributeValue | undefined {
    return this.#values[this.#abbreviation.names.indexOf(attribute)];
  }

  formOf(attribute: number): number | undefined {
    return this.#abbreviation.forms[this.#abbreviation.names.indexOf(attribute)];
  }

  refersToEntry(attribute: number): boolean {
    const form = this.formOf(attribute) ?? 0;
    return form >= Form.farReference && form <= Form.reference;
  }

  number(attribute: number): number | undefined {
    const value = this.get(attribute);
    return typeof value === "number" ? value : undefined;
  }

  /** Its own attribute, or that of the declaration or inline function of which it is an instance. */
  inherited(attribute: number, hops = 0): AttributeValue | undefined {
    const own = this.get(attribute);
    if (own !== undefined || hops === MAX_ORIGINS) return own;
    const origin = this.unit.sections.entryAt(this.get(Attribute.origin) ?? this.get(Attribute.specification));
    return origin?.inherited(attribute, hops + 1);
  }

  get type(): Entry | undefined {
    return this.unit.sections.entryAt(this.inherited(Attribute.type));
  }
}

export class Unit {
  readonly sections: DebugSections;
  /** Its offset in the section. */
  readonly address: number;
  readonly addressSize: number;
  /** The unit's own entry. It has no children until `entries` has been read. */
  readonly root: Entry;
  readonly #version: number;
  readonly #abbreviations: ReadonlyMap<number, Abbreviation>;
  readonly #cursor: Cursor;
  readonly #contentsAt: number;
  #entries: Map<number, Entry> | undefined;

  constructor(sections: DebugSections, address: number, contentsAt: number, cursor: Cursor, version: number) {
    this.sections = sections;
    this.address = address;
    this.#contentsAt = contentsAt;
    this.#cursor = cursor;
    this.#version = version;
    this.#abbreviations = sections.abbreviationsAt(cursor.offset());
    this.addressSize = cursor.integer(1);
    this.root = this.#readEntry(this.#abbreviation(cursor.leb128()));
  }

  /** By offset in the section. Of a damaged unit, those before the damage. */
  get entries(): ReadonlyMap<number, Entry> {
    if (this.#entries) return this.#entries;
    const entries = new Map<number, Entry>();
    this.#entries = entries;
    ifIntact(() => {
      for (const parents = [this.root]; parents.length > 0 && parents.length < MAX_DEPTH && !this.#cursor.done; ) {
        const at = this.#contentsAt + this.#cursor.at;
        const code = this.#cursor.leb128();
        if (code === 0) {
          parents.pop();
          continue;
        }
        const abbreviation = this.#abbreviation(code);
        const entry = this.#readEntry(abbreviation);
        entries.set(at, entry);
        parents[parents.length - 1].children.push(entry);
        if (abbreviation.hasChildren) parents.push(entry);
      }
      return [];
    });
    return entries;
  }

  get topLevel(): readonly Entry[] {
    return this.entries.size > 0 ? this.root.children : [];
  }

  #abbreviation(code: number): Abbreviation {
    const found = this.#abbreviations.get(code);
    if (found === undefined) throw new FormatError(`a debugging entry has the unknown abbreviation ${code}`);
    return found;
  }

  #readEntry(abbreviation: Abbreviation): Entry {
    return new Entry(
      this,
      abbreviation,
      abbreviation.forms.map((form) => this.#readValue(form)),
    );
  }

  #readValue(form: number): AttributeValue {
    const cursor = this.#cursor;
    // biome-ignore format: a table
    switch (form) {
      case Form.address:       return cursor.integer(this.addressSize);
      case Form.flag:
      case Form.data1:         return cursor.integer(1);
      case Form.data2:         return cursor.integer(2);
      case Form.data4:         return cursor.integer(4);
      case Form.signature:
      case Form.data8:         return narrowed(cursor.bigInteger(8));
      case Form.signed:        return narrowed(cursor.bigLeb128(true));
      case Form.unsigned:      return narrowed(cursor.bigLeb128());
      case Form.flagPresent:   return 1;
      case Form.string:        return cursor.text();
      case Form.stringOffset:  return this.sections.names.at(cursor.offset());
      case Form.sectionOffset: return cursor.offset();
      case Form.block1:        return cursor.bytes(cursor.integer(1));
      case Form.block2:        return cursor.bytes(cursor.integer(2));
      case Form.block4:        return cursor.bytes(cursor.integer(4));
      case Form.expression:
      case Form.block:         return cursor.bytes(cursor.leb128());
      case Form.reference1:    return this.address + cursor.integer(1);
      case Form.reference2:    return this.address + cursor.integer(2);
      case Form.reference4:    return this.address + cursor.integer(4);
      case Form.reference8:    return this.address + cursor.integer(8);
      case Form.reference:     return this.address + cursor.leb128();
      case Form.farReference:  return this.#version === 2 ? cursor.integer(this.addressSize) : cursor.offset();
    }
    throw new FormatError(`a debugging entry has an attribute of form ${form}`);
  }
}

const narrowed = (value: bigint): number | bigint => (Number.isSafeInteger(Number(value)) ? Number(value) : value);

/** A file's DWARF. What is damaged counts as missing, since a program runs without it. */
export class DebugSections {
  readonly names: NameTable;
  readonly units: Unit[] = [];
  readonly #file: XcoffFile;
  readonly #abbreviations: Region;
  readonly #tables = new Map<number, Map<number, Abbreviation>>();
  #allowance: number;

  constructor(file: XcoffFile) {
    this.#file = file;
    this.names = new NameTable(this.section(DwarfSection.strings));
    this.#abbreviations = this.section(DwarfSection.abbreviations);
    this.#allowance = this.#abbreviations.size * MAX_REREADING;
    ifIntact(() => {
      for (const cursor = new Cursor(this.section(DwarfSection.info)); !cursor.done; ) this.#readUnit(cursor);
      return [];
    });
  }

  section(subtype: number): Region {
    const found = this.#file.sections.find((each) => each.type === SectionType.dwarf && each.subtype === subtype);
    return new Region(found?.contents ?? new Uint8Array(), `the section ${found?.name}`);
  }

  entryAt(offset: AttributeValue | undefined): Entry | undefined {
    return typeof offset === "number" ? lastAtOrBefore(this.units, offset)?.entries.get(offset) : undefined;
  }

  abbreviationsAt(offset: number): ReadonlyMap<number, Abbreviation> {
    const known = this.#tables.get(offset);
    if (known) return known;
    if (this.#allowance < 0) throw new FormatError("the tables of abbreviations run into each other");
    const table = new Map<number, Abbreviation>();
    const cursor = new Cursor(this.#abbreviations, offset);
    try {
      for (let code = cursor.leb128(); code !== 0; code = cursor.leb128()) table.set(code, readAbbreviation(cursor));
    } finally {
      this.#allowance -= Math.max(cursor.at - offset, 0);
    }
    this.#tables.set(offset, table);
    return table;
  }

  #readUnit(section: Cursor): void {
    const start = section.at;
    const unit = section.unit();
    const version = unit.done ? 0 : unit.integer(2);
    if (version < VERSIONS.oldest || version > VERSIONS.newest) return;
    this.units.push(...ifIntact(() => [new Unit(this, start, section.at - unit.size, unit, version)]));
  }
}

function readAbbreviation(table: Cursor): Abbreviation {
  const [tag, hasChildren] = [table.leb128(), table.integer(1) !== 0];
  const [names, forms]: number[][] = [[], []];
  for (;;) {
    const [name, form] = [table.leb128(), table.leb128()];
    if (name === 0) return { tag, hasChildren, names, forms };
    names.push(name);
    if (forms.push(form) > MAX_ATTRIBUTES) throw new FormatError("an abbreviation does not end");
  }
}
