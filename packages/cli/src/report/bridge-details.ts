/** The bytes behind a call across the bridge. */
import { type Conversion, type Crossing, ListOffset, type Snapshot } from "@pase/bridge";
import { decodeText, UTF8_CCSID } from "@pase/ccsid";
import { printableLine } from "@pase/machine";
import {
  type Call as IleCall,
  isUntagged,
  POINTER_SIZE,
  type Pointer,
  placeOf,
  pointerBytes,
  type Slot,
  type SpacePointer,
} from "@pase/runtime";
import { unlessFaulty } from "../trace/faults.ts";
import { showField } from "../trace/ile-events.ts";
import { hex, hexBytes, showPointer } from "../trace/ile-values.ts";
import type { ShownConversion, Storage, StorageField, StorageState } from "./data.ts";

const SHOWN_CHARACTERS = 96;
const SHOWN_LIST_BYTES = 1024;
const SHOWN_PARAMETER_BYTES = 128;
const SHOWN_PARAMETERS = 32;
/** Of storage whose length only the callee knows. */
const SHOWN_UNSIZED_BYTES = 16;

export const stateOf = ({ bytes, tags }: Pick<Snapshot, "bytes" | "tags">): StorageState => ({
  bytes: hexBytes(bytes.subarray(0, SHOWN_LIST_BYTES)),
  tags: Object.fromEntries([...tags].map(([offset, pointer]) => [offset, showPointer(pointer)])),
});

export const storedPointer = (address: bigint, pointer: Pointer): Storage => ({
  title: "The pointer that it stored",
  address: hex(address),
  before: stateOf({ bytes: pointerBytes(pointer), tags: new Map([[0, pointer]]) }),
});

export const RESULT_FIELD = "result";

/** The fields of ILEarglist_base, with which the list of an `_ILECALL` begins. */
function baseFields(list: Snapshot): StorageField[] {
  const descriptor = { type: "ILEpointer", offset: ListOffset.descriptor, size: POINTER_SIZE };
  const hasDescriptors = list.bytes.subarray(0, POINTER_SIZE).some((byte) => byte !== 0);
  return [
    { ...descriptor, name: "descriptor", value: hasDescriptors ? showField(list, descriptor) : "none" },
    { type: "union", offset: ListOffset.result, size: POINTER_SIZE, name: RESULT_FIELD, value: "" },
  ];
}

export function listOf({ through, list, fields = [] }: Crossing): Storage | undefined {
  if (list === undefined || list.bytes.length === 0) return undefined;
  const own = fields.map((field, index) => ({
    ...field,
    name: `argument ${index + 1}`,
    value: showField(list, field),
  }));
  return {
    title: "Argument list",
    address: hex(list.address),
    before: stateOf(list),
    fields: through.startsWith("_ILECALL") ? [...baseFields(list), ...own] : own,
  };
}

/** Gives a list's arguments the names that the callee has for them. */
export function nameFields({ fields = [] }: Storage, { target }: IleCall): void {
  for (const { index, name } of target.procedure?.slots ?? []) {
    const field = fields.find((each) => each.name === `argument ${index + 1}`);
    if (field) field.name = printableLine(name);
  }
}

function lengthOf({ type }: Slot, at: SpacePointer, entry: IleCall): number {
  if (type.name.startsWith("cString")) return at.readString(SHOWN_PARAMETER_BYTES).length + 1;
  const source = entry.target.procedure?.slots.find(({ name }) => name === type.sizeFrom);
  const sourceAt = source && placeOf(source, entry.args);
  if (source && sourceAt) return Number(source.type.read(sourceAt, entry.job.encoding));
  return type.name === "storage" || type.measure || type.described ? SHOWN_UNSIZED_BYTES : type.size;
}

function stateAt(slot: Slot, at: SpacePointer, entry: IleCall): StorageState | undefined {
  return unlessFaulty(() => {
    let length = Math.min(lengthOf(slot, at, entry), SHOWN_PARAMETER_BYTES);
    const read = (): Uint8Array => at.read(length);
    while (length > 1 && unlessFaulty(read) === undefined) length >>= 1;
    const pointers = at.space.pointersWithin(at.offset, length);
    return stateOf({
      bytes: read(),
      tags: new Map(pointers.map(([offset, pointer]) => [offset - at.offset, pointer])),
    });
  });
}

/** The storage of the parameters that an ILE call gets by reference, and a function that notes it again afterwards. */
export function parametersOf(entry: IleCall): { storage: Storage[]; noteAfter(): void } {
  const slots = (entry.target.procedure?.slots ?? []).filter(({ byValue, index }) => !byValue && index >= 0);
  const found = slots.slice(0, SHOWN_PARAMETERS).flatMap((slot) => {
    const at = placeOf(slot, entry.args);
    const before = at && !isUntagged(at) ? stateAt(slot, at, entry) : undefined;
    if (!at || !before?.bytes) return [];
    const isNumber = /^(u?int|float|packed)|[Pp]ointer$/.test(slot.type.name);
    const storage: Storage = {
      title: printableLine(`${slot.name}: ${slot.mode} ${slot.type.name}`),
      address: hex(at.address),
      before,
      ccsid: isNumber ? undefined : entry.job.defaultCcsid,
    };
    return [{ slot, at, storage }];
  });
  return {
    storage: found.map(({ storage }) => storage),
    noteAfter() {
      for (const { slot, at, storage } of found) storage.after = stateAt(slot, at, entry);
    },
  };
}

/** The bytes of each character, where that can be told without the code set's state. */
function piecesOf(bytes: Uint8Array, ccsid: number, characters: string[], isOneEach: boolean): string[] | undefined {
  if (!isOneEach && ccsid !== UTF8_CCSID) return undefined;
  let end = 0;
  return characters.map((character) => {
    const start = end;
    end += isOneEach ? 1 : Buffer.byteLength(character);
    return hexBytes(bytes.subarray(start, end));
  });
}

export function conversionOf({ from, to, input, output }: Conversion): ShownConversion {
  const all = Array.from(decodeText(input, from));
  const characters = all.slice(0, SHOWN_CHARACTERS);
  const inputs = piecesOf(input, from, characters, input.length === all.length);
  const outputs = piecesOf(output, to, characters, output.length === all.length);
  const start = (bytes: Uint8Array): string => hexBytes(bytes.subarray(0, 3 * SHOWN_CHARACTERS));
  const columns: ShownConversion["columns"] =
    inputs && outputs
      ? characters.map((character, index) => [printableLine(character), inputs[index], outputs[index]])
      : [[printableLine(characters.join("")), start(input), start(output)]];
  return { from, to, columns, isCut: all.length > characters.length };
}

export function codePageOf(ccsid: number): string[] {
  return Array.from({ length: 256 }, (_, byte) => {
    const text = decodeText(Uint8Array.of(byte), ccsid);
    return /^[^\p{C}\ufffd]$/u.test(text) ? text : "";
  });
}
