import type { Call } from "../../calls/call.ts";
import { input, optional, output } from "../../calls/parameters.ts";
import { char } from "../../data/text.ts";
import { type DataType, float8, int4 } from "../../data/types.ts";
import { callerOf, ceeProcedure, fitted } from "../declaration.ts";
import { vstring } from "../descriptors.ts";
import { CeeFailure, refuse, within } from "../failure.ts";
import type { ConditionId } from "../messages.ts";
import {
  dateOf,
  daysInMonth,
  FIRST_YEAR,
  isLilian,
  LAST_LILIAN,
  LAST_YEAR,
  lilianOf,
  lilianOfSeconds,
  type Moment,
  momentOfSeconds,
  secondsOf,
  weekdayOf,
} from "./calendar.ts";
import { localSeconds, universalSeconds } from "./clock.ts";
import { type CountryPictures, INTERNATIONAL, picturesOf } from "./countries.ts";
import { formatDate, formatTimestamp } from "./format.ts";
import { type Conventions, checkTime, parseDate, parseTimestamp } from "./parse.ts";
import { tokenize } from "./picture.ts";

/** How many years ago the window for two-digit years starts. Each activation group has its own. */
const centuryWindow = () => ({ start: 80 });

const isBlank = (text: string) => text.trim() === "";
const jobPictures = ({ job }: Call): CountryPictures => picturesOf(job.attribute("CNTRYID")) ?? INTERNATIONAL;

function conventionsOf(api: Call, picture: string): Conventions {
  const thisYear = api.job.system.localTime().getUTCFullYear();
  const firstYearOfWindow = thisYear - callerOf(api).group.local(centuryWindow).start;
  return { ccsid: api.job.defaultCcsid, firstYearOfWindow, anyYearWidth: isBlank(picture) };
}

const checkedLilian = (lilian: number): number => within(lilian, 1, LAST_LILIAN, "CEE2512");

function checkedMoment(seconds: number): Moment {
  refuse(!isLilian(lilianOfSeconds(seconds)), "CEE2505");
  return momentOfSeconds(seconds);
}

export const CEEDYWK = ceeProcedure(
  {
    summary: "The day of the week of a Lilian date, from 1 for Sunday",
    parameters: { lilian: input(int4), weekday: output(int4) },
    conditions: ["CEE2512", "CEE9902"],
    onFailure: { weekday: 0 },
  },
  ({ lilian }) => ({ weekday: weekdayOf(checkedLilian(lilian)) }),
);

export const CEEDAYS = ceeProcedure(
  {
    summary: "Reads a date as a Lilian date",
    parameters: { text: input(vstring), picture: input(vstring), lilian: output(int4) },
    conditions: ["CEE2507", "CEE2508", "CEE2509", "CEE2513", "CEE2517", "CEE2518", "CEE2521", "CEE9902"],
    onFailure: { lilian: 0 },
  },
  ({ text, picture }, api) => ({
    lilian: parseDate(text, tokenize(isBlank(picture) ? jobPictures(api).date : picture), conventionsOf(api, picture)),
  }),
);

export const CEESECS = ceeProcedure(
  {
    summary: "Reads a timestamp as Lilian seconds",
    parameters: { text: input(vstring), picture: input(vstring), seconds: output(float8) },
    conditions: [
      "CEE2508",
      "CEE2509",
      "CEE2510",
      "CEE2513",
      "CEE2515",
      "CEE2516",
      "CEE2517",
      "CEE2518",
      "CEE2519",
      "CEE2521",
      "CEE2525",
      "CEE9902",
    ],
    onFailure: { seconds: 0 },
  },
  ({ text, picture }, api) => {
    const { date, time, timestamp } = jobPictures(api);
    // France's default timestamp has the year first and its default date has it last. The manual has both read.
    const byDefault = /^ *\d{4}/.test(text) ? timestamp : `${date} ${time}`;
    return {
      seconds: parseTimestamp(text, tokenize(isBlank(picture) ? byDefault : picture), conventionsOf(api, picture)),
    };
  },
);

export const CEEDATE = ceeProcedure(
  {
    summary: "Writes a Lilian date as text",
    parameters: { lilian: input(int4), picture: input(vstring), text: output(vstring) },
    conditions: ["CEE2512", "CEE2518", "CEE2522", "CEE2526", "CEE9902"],
    onFailure: { text: "" },
  },
  ({ lilian, picture }, api) => {
    const date = dateOf(checkedLilian(lilian));
    const tokens = tokenize(isBlank(picture) ? jobPictures(api).date : picture);
    return fitted(api, "text", formatDate(date, tokens, api.job.defaultCcsid), "CEE2526");
  },
);

export const CEEDATM = ceeProcedure(
  {
    summary: "Writes Lilian seconds as text",
    parameters: { seconds: input(float8), picture: input(vstring), text: output(vstring) },
    conditions: ["CEE2505", "CEE2506", "CEE2518", "CEE2527", "CEE9902"],
    onFailure: { text: "" },
  },
  ({ seconds, picture }, api) => {
    const moment = checkedMoment(seconds);
    const tokens = tokenize(isBlank(picture) ? jobPictures(api).timestamp : picture);
    return fitted(api, "text", formatTimestamp(moment, tokens, api.job.defaultCcsid), "CEE2527");
  },
);

const eachOfMoment = <Value>(value: Value): Record<keyof Moment, Value> => ({
  year: value,
  month: value,
  day: value,
  hours: value,
  minutes: value,
  seconds: value,
  milliseconds: value,
});

export const CEEISEC = ceeProcedure(
  {
    summary: "Joins the parts of a date and time into Lilian seconds",
    parameters: { ...eachOfMoment(input(int4)), lilianSeconds: output(float8) },
    conditions: ["CEE2510", "CEE2511", "CEE2513", "CEE2514", "CEE2515", "CEE2516", "CEE2517", "CEE2519", "CEE9902"],
    onFailure: { lilianSeconds: 0 },
  },
  (moment) => {
    within(moment.year, FIRST_YEAR, LAST_YEAR, "CEE2514");
    within(moment.month, 1, 12, "CEE2517");
    within(moment.day, 1, daysInMonth(moment.year, moment.month), "CEE2511");
    refuse(!isLilian(lilianOf(moment)), "CEE2513");
    checkTime(moment);
    return { lilianSeconds: secondsOf(moment) };
  },
);

export const CEESECI = ceeProcedure(
  {
    summary: "Splits Lilian seconds into the parts of a date and time",
    parameters: { lilianSeconds: input(float8), ...eachOfMoment(output(int4)) },
    conditions: ["CEE2505", "CEE9902"],
    onFailure: eachOfMoment(0),
  },
  ({ lilianSeconds }) => checkedMoment(lilianSeconds),
);

const DIGITS = char(17);
/** The digits of a timestamp, then six reserved bytes of zero. */
const gregorian: DataType<string> = {
  ...DIGITS,
  name: "char(23)",
  size: 23,
  write(at, text, encoding) {
    at.fill(0, gregorian.size);
    DIGITS.write(at, text, encoding);
  },
};

export const CEELOCT = ceeProcedure(
  {
    summary: "The local time, in three forms",
    parameters: { lilian: output(int4), seconds: output(float8), gregorian: output(gregorian) },
    conditions: ["CEE2502"],
    onFailure: { lilian: 0, seconds: 0 },
  },
  (_, { job }) => {
    const seconds = localSeconds(job.system);
    const digits = formatTimestamp(momentOfSeconds(seconds), tokenize("YYYYMMDDHHMISS999"), job.defaultCcsid);
    return { lilian: lilianOfSeconds(seconds), seconds, gregorian: digits };
  },
);

export const CEEUTC = ceeProcedure(
  {
    summary: "Universal time, as a Lilian date and as seconds",
    parameters: { lilian: output(int4), seconds: output(float8) },
    conditions: ["CEE2531", "CEE9902"],
    absent: { CEE2502: "the clock keeps universal time, so local time is not needed" },
    onFailure: { lilian: 0, seconds: 0 },
  },
  (_, { job }) => {
    const seconds = universalSeconds(job.system);
    return { lilian: lilianOfSeconds(seconds), seconds };
  },
);

export const CEEGMT = CEEUTC;

export const CEEUTCO = ceeProcedure(
  {
    summary: "How far local time is ahead of universal time",
    parameters: { hours: output(int4), minutes: output(int4), seconds: output(float8) },
    conditions: ["CEE2503", "CEE9902"],
    onFailure: { hours: 0, minutes: 0, seconds: 0 },
  },
  (_, { job: { system } }) => {
    const offset = Math.round(within(system.utcOffset(system.now()), -24 * 60, 24 * 60, "CEE2503"));
    return { hours: Math.trunc(offset / 60), minutes: Math.abs(offset % 60), seconds: offset * 60 + 0 };
  },
);

export const CEEQCEN = ceeProcedure(
  {
    summary: "How many years ago the window for two-digit years starts",
    parameters: { start: output(int4) },
    conditions: ["CEE9902"],
  },
  (_, api) => ({ ...callerOf(api).group.local(centuryWindow) }),
);

export const CEESCEN = ceeProcedure(
  {
    summary: "Moves the window for two-digit years",
    parameters: { start: input(int4) },
    conditions: ["CEE2502", "CEE2533", "CEE9902"],
  },
  ({ start }, api) => {
    within(start, 0, 100, "CEE2533");
    localSeconds(api.job.system);
    callerOf(api).group.local(centuryWindow).start = start;
  },
);

const defaultPicture = (kind: keyof CountryPictures, cut: ConditionId, unknown: ConditionId) =>
  ceeProcedure(
    {
      summary: `The default ${kind} picture of a country or region`,
      parameters: { country: optional(input(char(2))), picture: output(vstring) },
      conditions: [cut, unknown, "CEE9902"],
    },
    ({ country }, api) => {
      const pictures = country ? picturesOf(country) : jobPictures(api);
      if (!pictures) throw new CeeFailure(unknown, country ?? "");
      return fitted(api, "picture", pictures[kind], cut);
    },
  );

export const CEEFMDA = defaultPicture("date", "CEE3466", "CEE3467");
export const CEEFMTM = defaultPicture("time", "CEE3468", "CEE3469");
export const CEEFMDT = defaultPicture("timestamp", "CEE3470", "CEE3471");
