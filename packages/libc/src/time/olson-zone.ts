/**
 * Zones such as `Europe/Berlin`. Offsets come from the JavaScript engine, whose rules are as new as the engine is.
 * It tells neither abbreviations nor which offsets are daylight time, so those come from a table.
 */
import { DAY, HOUR, MINUTE, modulo } from "./calendar.ts";
import type { LocalTimeType, Zone } from "./zone.ts";
import { ZONE_NAMES } from "./zone-names.generated.ts";

/** A stretch of a zone's history in which each offset has one meaning. Types are in the order of their last use. */
interface Era {
  readonly from: number;
  readonly types: LocalTimeType[];
}

const GREGORIAN_CYCLE = 146_097 * DAY;
/** Within the range of `Date`, and further from the present than any change of rules. */
const HORIZON = 10 * GREGORIAN_CYCLE;
const MAX_REMEMBERED_DAYS = 10_000;

/** The name of a type that has no letters: `+03`, `-0930`. */
export function numericAbbreviation(offset: number): string {
  const fields = [Math.abs(offset) / HOUR, (Math.abs(offset) / MINUTE) % 60, Math.abs(offset) % MINUTE];
  const digits = fields.map((field) => String(Math.floor(field)).padStart(2, "0")).join("");
  return (offset < 0 ? "-" : "+") + digits.replace(/(00){1,2}$/, "");
}

/** The table's form is described in the script that writes it. */
function erasOf(name: string): Era[] {
  const found = ZONE_NAMES.toLowerCase().indexOf(` ${name.toLowerCase()} `);
  if (found < 0) return [];
  const line = ZONE_NAMES.slice(ZONE_NAMES.indexOf("=", found) + 1, ZONE_NAMES.indexOf("\n", found));
  return line.split(";").map((era) => {
    const [from, ...types] = era.split(",");
    return {
      from: from === "" ? -Infinity : Number(from),
      types: types.map((type) => {
        const [, letters, daylightMark, seconds] = /^([A-Za-z]*)(\*?)(.*)$/.exec(type) ?? [];
        const offset = Number(seconds);
        return { offset, isDaylight: daylightMark !== "", abbreviation: letters || numericAbbreviation(offset) };
      }),
    };
  });
}

function offsetFinder(timeZone: string): (time: number) => number {
  const format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  const ask = (time: number): number => {
    const near = time > HORIZON ? HORIZON + modulo(time, GREGORIAN_CYCLE) : Math.max(time, -HORIZON);
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT(.)(\d+):(\d+)(?::(\d+))?/.exec(format.format(near * 1000)) ?? [];
    const distance = Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds);
    return sign === "+" ? distance : 0 - distance;
  };
  // Asking takes microseconds, and a day that ends with the offset that it began with has no change in it.
  const atMidnight = new Map<number, number>();
  const onDay = (day: number): number => {
    if (atMidnight.size > MAX_REMEMBERED_DAYS) atMidnight.clear();
    if (!atMidnight.has(day)) atMidnight.set(day, ask(day * DAY));
    return atMidnight.get(day) ?? 0;
  };
  return (time) => {
    const day = Math.floor(time / DAY);
    const offset = onDay(day);
    return offset === onDay(day + 1) ? offset : ask(time);
  };
}

export function olsonZone(name: string): Zone | undefined {
  let offsetAt: (time: number) => number;
  try {
    offsetAt = offsetFinder(name);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
  const eras = erasOf(name);
  const at = (time: number): LocalTimeType => {
    const offset = offsetAt(time);
    const known = eras.findLast((era) => era.from <= time)?.types.find((type) => type.offset === offset);
    return known ?? { offset, isDaylight: false, abbreviation: numericAbbreviation(offset) };
  };
  const history = eras.flatMap((era) => era.types);
  return {
    at,
    standard: history.findLast((type) => !type.isDaylight) ?? at(HORIZON),
    daylight: history.findLast((type) => type.isDaylight),
  };
}
