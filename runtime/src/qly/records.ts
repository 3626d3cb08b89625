/** The records of build information that compilers write, and their conversion to and from plain objects. */
import { DEFAULT_EBCDIC_CCSID } from "@pase/ccsid";
import { type Fields, structure } from "../data/composite.ts";
import { char, objectName as name } from "../data/text.ts";
import { bytes, int4, type ValueOf } from "../data/types.ts";
import { escapeMessage } from "../messages/escape.ts";
import { SpacePointer } from "../storage/pointers.ts";
import { ByteSpace } from "../storage/space.ts";

export const RECORD_HEADER = structure({ length: int4, type: char(2), reserved: bytes(2) });

/** `start` opens a processor's records. `end` closes them, as does `handOver`, which promises another processor. */
export type Role = "start" | "body" | "end" | "handOver";

/** `fields` follow the header, and what is left of `length` is reserved. */
const record = <F extends Fields>(type: string, role: Role, length: number, fields: F) => ({
  type,
  role,
  length,
  layout: structure(fields),
});

const objectType = char(7);
const messageId = char(7);
const created = { object: name, library: name, objectType, member: name, messageId };
const specified = { nameSpecified: name, librarySpecified: name };
const used = { nameUsed: name, libraryUsed: name };
const format = { format: name, formatLevel: char(13) };

export const BUILD_RECORDS = {
  memberStart: record("01", "start", 124, {
    command: name,
    ...specified,
    objectType,
    memberSpecified: name,
    ...used,
    memberUsed: name,
    target: name,
    targetLibrary: name,
    targetType: objectType,
    targetMember: name,
  }),
  objectStart: record("50", "start", 100, {
    command: name,
    ...specified,
    typeSpecified: objectType,
    ...used,
    typeUsed: objectType,
    target: name,
    targetLibrary: name,
    targetType: objectType,
  }),
  normalEnd: record("20", "end", 52, created),
  normalEndCallNext: record("21", "handOver", 52, created),
  normalMultipleEnd: record("65", "end", 124, {
    library: name,
    file: name,
    member: name,
    partType: char(32),
    partLanguage: char(32),
  }),
  abnormalEnd: record("30", "end", 16, { messageId }),
  include: record("02", "body", 80, {
    nestingLevel: int4,
    ...specified,
    memberSpecified: name,
    objectType,
    ...used,
    memberUsed: name,
  }),
  fileReference: record("03", "body", 56, {
    ...specified,
    basedOn: char(1),
    ...used,
    reserved: bytes(3),
    nestingLevel: int4,
  }),
  // The manual's table for this one ends at 48 bytes, and its text gives the length as 92.
  moduleReference: record("55", "body", 92, { ...specified, ...used }),
  serviceProgramReference: record("60", "body", 64, { ...specified, ...used, signature: bytes(16) }),
  bindDirectoryReference: record("75", "body", 48, { ...specified, ...used }),
  formatReference: record("04", "body", 76, {
    ...specified,
    ...format,
    ...used,
    reserved: bytes(1),
    nestingLevel: int4,
  }),
  fieldReference: record("05", "body", 96, {
    ...specified,
    ...format,
    field: name,
    reserved: bytes(3),
    fieldLength: int4,
    decimalPositions: int4,
    dataType: char(1),
    fixedOrVariable: char(1),
    ...used,
  }),
  messageReference: record("06", "body", 60, {
    messageId,
    ...specified,
    ...used,
    reserved: bytes(1),
    nestingLevel: int4,
  }),
  externalReferenceError: record("15", "body", 56, { ...specified, objectType, ...used, basedOn: char(1) }),
  // The order of the fields in these two is the project's reading.
  objectExistsError: record("16", "body", 36, { object: name, library: name, objectType }),
  newProgram: record("40", "body", 56, {
    program: name,
    object: name,
    library: name,
    messageId,
    reserved: bytes(3),
    objectType,
  }),
};

export type RecordKind = keyof typeof BUILD_RECORDS;
type FieldsOf<Kind extends RecordKind> = Omit<ValueOf<(typeof BUILD_RECORDS)[Kind]["layout"]>, "reserved">;

/** Fields that are left out are written as blanks or zeros. */
export type BuildRecord = { [Kind in RecordKind]: { kind: Kind } & Partial<FieldsOf<Kind>> }[RecordKind];

export interface StoredRecord {
  readonly kind: RecordKind;
  readonly bytes: Uint8Array;
}

const pointerInto = (storage: Uint8Array) => new SpacePointer(new ByteSpace(0n, storage));
const KINDS = Object.keys(BUILD_RECORDS) as RecordKind[];

/** Cuts a buffer into records. Fails with LIB9002, LIB9003 or LIB9008. */
export function splitRecords(buffer: Uint8Array, ccsid: number): StoredRecord[] {
  const records: StoredRecord[] = [];
  for (let at = pointerInto(buffer); at.offset < buffer.length; ) {
    const left = buffer.length - at.offset;
    if (left < RECORD_HEADER.size) throw escapeMessage(at.offset === 0 ? "LIB9003" : "LIB9002", buffer.length);
    const { length, type } = RECORD_HEADER.read(at, { ccsid });
    const kind = KINDS.find((candidate) => BUILD_RECORDS[candidate].type === type);
    if (!kind) throw escapeMessage("LIB9008", type);
    if (length > left) throw escapeMessage("LIB9003", buffer.length);
    if (length < RECORD_HEADER.size + BUILD_RECORDS[kind].layout.size) throw escapeMessage("LIB9002", buffer.length);
    records.push({ kind, bytes: at.read(length) });
    at = at.plus(length);
  }
  return records;
}

export function encodeBuildRecords(records: readonly BuildRecord[], ccsid = DEFAULT_EBCDIC_CCSID): Uint8Array {
  const unknown = records.find(({ kind }) => !KINDS.includes(kind));
  if (unknown) throw new TypeError(`there is no build record "${unknown.kind}", only ${KINDS.join(", ")}`);
  const buffer = new Uint8Array(records.reduce((total, { kind }) => total + BUILD_RECORDS[kind].length, 0));
  let at = pointerInto(buffer);
  for (const { kind, ...fields } of records) {
    const { type, length, layout } = BUILD_RECORDS[kind];
    RECORD_HEADER.write(at, { length, type }, { ccsid });
    layout.clear?.(at.plus(RECORD_HEADER.size), { ccsid });
    layout.write(at.plus(RECORD_HEADER.size), fields, { ccsid });
    at = at.plus(length);
  }
  return buffer;
}

export function decodeBuildRecords(buffer: Uint8Array, ccsid = DEFAULT_EBCDIC_CCSID): BuildRecord[] {
  return splitRecords(buffer, ccsid).map(({ kind, bytes: stored }) => {
    const fields: Record<string, unknown> = BUILD_RECORDS[kind].layout.read(
      pointerInto(stored).plus(RECORD_HEADER.size),
      {
        ccsid,
      },
    );
    delete fields.reserved;
    return { kind, ...fields };
  });
}
