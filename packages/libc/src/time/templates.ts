/** The rules of `getdate`: which template a text fits, and what date is meant by one that leaves parts out. */
import type { TimeConventions } from "../locale/conventions.ts";
import { type BrokenDownTime, breakDown, dayNumber, modulo, secondsOf, weekdayOf } from "./calendar.ts";
import { parseTime } from "./parse.ts";

export type Match = BrokenDownTime | "unmatched" | "invalid";

/** A part that is left out is taken from `now`, or is the next to come. */
function completed(given: Partial<BrokenDownTime>, read: BrokenDownTime, now: BrokenDownTime): Match {
  const hasTime = (given.hour ?? given.minute ?? given.second) !== undefined;
  const time = hasTime
    ? { ...read, hour: given.hour ?? 0, minute: given.minute ?? 0, second: given.second ?? 0 }
    : read;
  if (given.year === undefined && time.month < now.month) time.year++;
  if (given.day !== undefined) return breakDown(secondsOf({ ...time, second: 0 })).day === time.day ? time : "invalid";
  if (given.month !== undefined) time.day = 1;
  if (given.weekday !== undefined) {
    time.day += modulo(given.weekday - weekdayOf(dayNumber(time.year, time.month, time.day)), 7);
  } else if ((given.month ?? given.year) === undefined && time.hour < now.hour) time.day++;
  return time;
}

export function matchTemplates(text: string, templates: string[], names: TimeConventions, now: BrokenDownTime): Match {
  for (const template of templates) {
    const parsed = parseTime(text, template, names, now);
    if (parsed?.length === text.length) return completed(parsed.fields, parsed.time, now);
  }
  return "unmatched";
}
