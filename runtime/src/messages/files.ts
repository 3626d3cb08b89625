import { decodeText, encodeText } from "@pase/ccsid";
import { toHex } from "../data/decimal.ts";
import type { DataType } from "../data/types.ts";
import { SpacePointer } from "../storage/pointers.ts";
import { ByteSpace } from "../storage/space.ts";
import { EscapeMessage } from "./escape.ts";
import type { Substitution } from "./message.ts";

export interface MessageDescription {
  readonly severity: number;
  readonly text: string;
  readonly help?: string;
  /** The layout of &1, &2 and so on. Those past the last field are `varyingText(4)`. */
  readonly fields: readonly DataType[];
}

/** Descriptions by id, written densely: severity, text, then the types of the first substitution variables. */
export type MessageTable = Readonly<Record<string, readonly [severity: number, text: string, ...fields: DataType[]]>>;

/** The declaration of a message file. */
export interface MessageFileDeclaration {
  readonly objectType: "*MSGF";
  readonly tables: readonly MessageTable[];
}

export const messageFile = (...tables: MessageTable[]): MessageFileDeclaration => ({ objectType: "*MSGF", tables });

export class MessageFile {
  readonly #tables: readonly MessageTable[];
  /** What was added or, as undefined, removed since the file was made. */
  readonly #changes = new Map<string, MessageDescription | undefined>();

  constructor(tables: readonly MessageTable[] = []) {
    this.#tables = tables;
  }

  get(id: string): MessageDescription | undefined {
    if (this.#changes.has(id)) return this.#changes.get(id);
    const row = this.#tables.find((table) => Object.hasOwn(table, id))?.[id];
    return row && { severity: row[0], text: row[1], fields: row.slice(2) as DataType[] };
  }

  set(id: string, description: MessageDescription | undefined): void {
    this.#changes.set(id, description);
  }

  ids(): string[] {
    const ids = new Set([...this.#tables.flatMap(Object.keys), ...this.#changes.keys()]);
    return [...ids].filter((id) => this.get(id)).sort();
  }
}

/** *CHAR *VARY: a count, then just that many bytes. */
export const varyingText = (prefix: 2 | 4): DataType<string> => ({
  name: `varyingText(${prefix})`,
  size: prefix,
  measure: (text, ccsid) => prefix + encodeText(text, ccsid).length,
  read: (at, { ccsid }) => decodeText(at.plus(prefix).read(at.space.readUnsigned(at.offset, prefix)), ccsid),
  write(at, text, { ccsid }) {
    const bytes = encodeText(text, ccsid);
    at.space.writeInteger(at.offset, prefix, bytes.length);
    at.plus(prefix).write(bytes);
  },
});

const fieldAt = (fields: readonly DataType[], index: number): DataType => fields[index] ?? varyingText(4);
const isText = (field: DataType): boolean => /^(char|varyingText)\(/.test(field.name);
const scratch = (bytes: Uint8Array): SpacePointer => new SpacePointer(new ByteSpace(0n, bytes));
export const showSubstitution = (value: unknown): string =>
  value instanceof Uint8Array ? `X'${toHex(value)}'` : String(value);

export function encodeData(fields: readonly DataType[], values: readonly Substitution[], ccsid: number): Uint8Array {
  const parts = values.map((given, index) => {
    const field = fieldAt(fields, index);
    const value = isText(field) ? showSubstitution(given) : given;
    return { field, value, size: field.measure?.(value, ccsid) ?? field.size };
  });
  const data = new Uint8Array(parts.reduce((total, { size }) => total + size, 0));
  let at = scratch(data);
  for (const { field, value, size } of parts) {
    field.write(at, value, { ccsid });
    at = at.plus(size);
  }
  return data;
}

const MOST_VARIABLES = 99;

/** The substitution variables in `data`. Senders may give less than the fields ask for; what is missing is left out. */
export function decodeData(fields: readonly DataType[], data: Uint8Array, ccsid: number): unknown[] {
  const values: unknown[] = [];
  try {
    for (let at = scratch(data); at.offset < data.length && values.length < MOST_VARIABLES; ) {
      const field = fieldAt(fields, values.length);
      const value = field.read(at, { ccsid, length: Math.min(field.size, data.length - at.offset) });
      values.push(value);
      at = at.plus(field.measure?.(value, ccsid) ?? field.size);
    }
  } catch (error) {
    if (!(error instanceof EscapeMessage)) throw error;
  }
  return values;
}

export const substitute = (template: string, values: readonly unknown[]): string =>
  template.replace(/&(\d{1,2})/g, (_, number) => showSubstitution(values[number - 1] ?? ""));
