/** How the values of the IBM i side look in a trace. */

import { Teraspace } from "@pase/bridge";
import { decodeText } from "@pase/ccsid";
import { byteString } from "@pase/kernel";
import { printableLine } from "@pase/machine";
import { type Call, type DataType, isUntagged, type Pointer, SpacePointer, type Token, token } from "@pase/runtime";
import { unlessFaulty } from "./faults.ts";

const SHOWN_CHARACTERS = 128;
const SHOWN_BYTES = 32;
const SHOWN_ELEMENTS = 8;
/** Fewer characters than this are as likely to be a number. */
const SHORTEST_TEXT = 2;
const PLAIN = /^[ -~]*$/;
const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\t": "\\t", "\r": "\\r", '"': '\\"', "\\": "\\\\" };

export const hex = (value: bigint): string => `0x${value.toString(16)}`;
export const hexBytes = (bytes: Uint8Array): string => Buffer.from(bytes).toString("hex").toUpperCase();

export function showText(text: string): string {
  const escaped = text.slice(0, SHOWN_CHARACTERS).replace(/[\n\t\r"\\]/g, (character) => ESCAPES[character]);
  return `"${printableLine(escaped)}"${text.length > SHOWN_CHARACTERS ? "..." : ""}`;
}

/** `x'C885'`, as CL writes bytes. */
export const showHex = (bytes: Uint8Array): string =>
  `x'${hexBytes(bytes.subarray(0, SHOWN_BYTES))}'${bytes.length > SHOWN_BYTES ? "..." : ""}`;

/** Bytes of no known type as text, up to their first zero, if they read as text. Unconverted ASCII is marked as such. */
function showAsText(bytes: Uint8Array, ccsid: number): string | undefined {
  const used = bytes.subarray(0, bytes.includes(0) ? bytes.indexOf(0) : bytes.length);
  const [text, ascii] = [decodeText(used, ccsid), byteString(used)];
  if (text.length < SHORTEST_TEXT) return undefined;
  if (PLAIN.test(ascii) && !PLAIN.test(text)) return `ASCII ${showText(ascii)}`;
  return /\p{C}/u.test(text) ? undefined : showText(text);
}

export const qualifiedName = ({ program, name }: Call["target"]): string =>
  printableLine(program?.type === "*SRVPGM" ? `${program.qualifiedName}(${name})` : (program?.qualifiedName ?? name));

export function showPointer(pointer: Pointer | null): string {
  switch (pointer?.kind) {
    case undefined:
      return "<null>";
    case "space": {
      const kind = isUntagged(pointer) ? "untagged" : pointer.space instanceof Teraspace ? "teraspace" : "space";
      return `<${kind} ${hex(pointer.address)}>`;
    }
    case "system":
      return `<system ${printableLine(pointer.object.qualifiedName)} ${pointer.object.type}>`;
    case "procedure":
      return `<procedure ${qualifiedName(pointer)}>`;
    case "invocation":
      return `<invocation ${qualifiedName(pointer.call.target)}>`;
  }
}

function showSpacePointer(pointer: SpacePointer, ccsid: number): string {
  const bytes = isUntagged(pointer) ? undefined : unlessFaulty(() => pointer.readString(SHOWN_BYTES + 1));
  const text = bytes && showAsText(bytes.subarray(0, SHOWN_BYTES), ccsid);
  if (!bytes || text === undefined) return showPointer(pointer);
  return `${showPointer(pointer).slice(0, -1)} ${text}${bytes.length > SHOWN_BYTES ? "..." : ""}>`;
}

function showDecimal(value: number | string | bigint, scale: number): string {
  return typeof value === "number" ? value.toFixed(scale) : printableLine(String(value));
}

/** A value that `type` has read or is to write. `ccsid` is that in which untyped bytes are tried as text. */
export function showValue(value: unknown, type: DataType | undefined, ccsid: number): string {
  const scale = /^(?:packed|zoned)\(\d+,?(\d*)\)/.exec(type?.name ?? "")?.[1];
  if (typeof value === "string" || typeof value === "number" || typeof value === "bigint") {
    if (scale !== undefined) return showDecimal(value, Number(scale));
    return typeof value === "string" ? showText(value) : String(value);
  }
  if (value === undefined) return "*OMIT";
  if (value === null) return showPointer(null);
  if (typeof value !== "object") return typeof value === "boolean" ? (value ? "*ON" : "*OFF") : "?";
  if (value instanceof SpacePointer) return showSpacePointer(value, ccsid);
  if (value instanceof Uint8Array) {
    const text = value.includes(0) ? undefined : showAsText(value.subarray(0, SHOWN_CHARACTERS + 1), ccsid);
    return text ?? showHex(value);
  }
  if (Array.isArray(value)) {
    const shown = value.slice(0, SHOWN_ELEMENTS).map((element) => showValue(element, type, ccsid));
    return `[${shown.join(", ")}${value.length > SHOWN_ELEMENTS ? ", ..." : ""}]`;
  }
  if ("kind" in value && typeof (value as Pointer).address === "bigint") return showPointer(value as Pointer);
  if ("body" in value && "slots" in value) return "<procedure *N>";
  if (type === token) return `<condition ${printableLine((value as Token).id)}, severity ${(value as Token).severity}>`;
  const fields = (type as { fields?: Record<string, DataType> } | undefined)?.fields;
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{${members.map(([name, member]) => `${printableLine(name)}=${showValue(member, fields?.[name], ccsid)}`).join(", ")}}`;
}
