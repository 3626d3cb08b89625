import { CeeFailure } from "../failure.ts";
import { type CivilDate, dayOfYear, lilianOf, type Moment, type TimeOfDay, weekdayOf } from "./calendar.ts";
import { type Era, eraName, eraOf } from "./eras.ts";
import { hasUnit, type NameToken, type NumberToken, type Picture } from "./picture.ts";

const MIDNIGHT: TimeOfDay = { hours: 0, minutes: 0, seconds: 0, milliseconds: 0 };

/** With no time to show, every field of the time is zero, even the hour beside AM. */
export function formatDate(date: CivilDate, picture: Picture, ccsid: number): string {
  return format({ ...date, ...MIDNIGHT }, 0, picture, ccsid, "CEE2522");
}

export function formatTimestamp(moment: Moment, picture: Picture, ccsid: number): string {
  const hours = hasUnit(picture, "halfDay") ? moment.hours % 12 || 12 : moment.hours;
  return format(moment, hours, picture, ccsid, "CEE2506");
}

function format(moment: Moment, hours: number, picture: Picture, ccsid: number, noEra: "CEE2506" | "CEE2522"): string {
  const eraIn = (eras: readonly Era[]) => {
    const era = eraOf(moment, eras);
    if (!era) throw new CeeFailure(noEra);
    return era;
  };
  const eras = picture.find((token) => token.kind === "era")?.eras;
  const shortYear = eras ? moment.year - eraIn(eras).start.year + 1 : moment.year;
  const numberFor = ({ unit, width }: NumberToken): number => {
    if (unit === "year") return width === 4 ? moment.year : shortYear % 10 ** width;
    if (unit === "fraction") return Math.floor(moment.milliseconds / 10 ** (3 - width));
    if (unit === "dayOfYear") return dayOfYear(moment);
    return unit === "hours" ? hours : moment[unit];
  };
  const nameIndex = {
    month: moment.month - 1,
    weekday: weekdayOf(lilianOf(moment)) - 1,
    halfDay: moment.hours < 12 ? 0 : 1,
  };
  const texts = picture.map((token) => {
    if (token.kind === "delimiters") return token.text;
    if (token.kind === "era") return eraName(eraIn(token.eras), ccsid);
    if (token.kind === "name") return fitted(token.names[nameIndex[token.unit]], token);
    return String(numberFor(token)).padStart(token.padded ? token.width : 0, "0");
  });
  return texts.join("");
}

function fitted(name: string, { places, padded }: NameToken): string {
  const letters = [...name.slice(0, places.length)];
  const cased = letters.map((letter, index) => (/[a-z]/.test(places[index]) ? letter.toLowerCase() : letter));
  return cased.join("").padEnd(padded ? places.length : 0);
}
