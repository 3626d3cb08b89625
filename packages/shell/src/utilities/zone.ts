import type { ByteString } from "@pase/kernel";
import { breakDown, C_TIME, formatTime, type Zone, zoneNamed } from "@pase/libc";
import type { Invocation } from "../invocation.ts";
import { MAX_TEXT } from "../streams.ts";

export const zoneOf = (call: Invocation): Zone => zoneNamed(call.variable("TZ"));

/** `format` is as for `strftime`. */
export function timeText(zone: Zone, format: ByteString, seconds: number): ByteString {
  const type = zone.at(seconds);
  return formatTime(format, breakDown(seconds + type.offset), { names: C_TIME, zoneType: () => type }, MAX_TEXT);
}
