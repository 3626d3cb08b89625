import type { System } from "./system.ts";

export interface SystemValue {
  readonly summary: string;
  /** In characters. A value without one is a 4-byte integer. */
  readonly length?: number;
  readonly initial: string | ((system: System) => string);
  /** What it may be changed to. A value without this cannot be changed. */
  readonly accepts?: RegExp;
}

export const SYSTEM_NAME = "PASE";
export const RELEASE = { version: 7, release: 5 } as const;

const digits = (value: number, count = 2): string => String(value).padStart(count, "0");

/** The parts of a local time, as the system's formats spell them. */
export function timeParts(system: System, time = system.now()) {
  const local = system.localTime(time);
  const year = local.getUTCFullYear();
  const [yy, mm, dd] = [year % 100, local.getUTCMonth() + 1, local.getUTCDate()].map((part) => digits(part));
  const century = String(Math.floor(year / 100) - 19).slice(-1);
  const hhmmss = [local.getUTCHours(), local.getUTCMinutes(), local.getUTCSeconds()]
    .map((part) => digits(part))
    .join("");
  const ddd = digits(Math.floor((local.getTime() - Date.UTC(year, 0, 0)) / 86_400_000), 3);
  const milliseconds = digits(local.getUTCMilliseconds(), 3);
  return {
    year,
    yy,
    mm,
    dd,
    ddd,
    century,
    hhmmss,
    milliseconds,
    weekday: local.getUTCDay(),
    cyymmdd: century + yy + mm + dd,
  };
}

const clock = (
  summary: string,
  length: number,
  pick: (parts: ReturnType<typeof timeParts>, system: System) => string,
): SystemValue => ({
  summary,
  length,
  initial: (system) => pick(timeParts(system), system),
});

function utcOffset(system: System): string {
  const minutes = system.utcOffset(system.now());
  return `${minutes < 0 ? "-" : "+"}${digits(Math.floor(Math.abs(minutes) / 60))}${digits(Math.abs(minutes) % 60)}`;
}

const LIST_ENTRY = 10;

export const SYSTEM_VALUES: Readonly<Record<string, SystemValue>> = {
  QCCSID: { summary: "Coded character set identifier", initial: (system) => String(system.ccsid) },
  QCENTURY: clock("Century", 1, ({ century }) => century),
  QCNTRYID: { summary: "Country or region", length: 2, initial: "US", accepts: /^[A-Z]{2}$/ },
  QCURSYM: { summary: "Currency symbol", length: 1, initial: "$", accepts: /^[^ &*0-]$/ },
  QDATE: clock("Date", 7, ({ cyymmdd }) => cyymmdd),
  QDATETIME: clock(
    "Date and time",
    20,
    ({ year, mm, dd, hhmmss, milliseconds }) => `${year}${mm}${dd}${hhmmss}${milliseconds}000`,
  ),
  QDATFMT: { summary: "Date format", length: 3, initial: "MDY", accepts: /^(MDY|DMY|YMD|JUL)$/ },
  QDATSEP: { summary: "Date separator", length: 1, initial: "/", accepts: /^[/.,\- ]$/ },
  QDAY: clock("Day", 3, ({ dd, ddd }, system) => (system.value("QDATFMT") === "JUL" ? ddd : dd)),
  QDAYOFWEEK: clock(
    "Day of the week",
    4,
    ({ weekday }) => `*${["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"][weekday]}`,
  ),
  QDECFMT: { summary: "Decimal format", length: 1, initial: " ", accepts: /^[ IJ]$/ },
  QHOUR: clock("Hour", 2, ({ hhmmss }) => hhmmss.slice(0, 2)),
  QIGC: { summary: "Double-byte characters are supported", length: 1, initial: "1" },
  QLANGID: { summary: "Language", length: 3, initial: "ENU", accepts: /^[A-Z]{3}$/ },
  QMINUTE: clock("Minute", 2, ({ hhmmss }) => hhmmss.slice(2, 4)),
  QMODEL: { summary: "Model number", length: 4, initial: " EMU" },
  QMONTH: clock("Month", 2, ({ mm }) => mm),
  QPRCFEAT: { summary: "Processor feature", length: 4, initial: "0000" },
  QSECOND: clock("Second", 2, ({ hhmmss }) => hhmmss.slice(4)),
  QSECURITY: { summary: "Security level", length: 2, initial: "40" },
  QSRLNBR: { summary: "Serial number", length: 8, initial: " 0000001" },
  QSYSLIBL: { summary: "System part of the library list", length: 15 * LIST_ENTRY, initial: "QSYS" },
  QTIME: clock("Time of day", 9, ({ hhmmss, milliseconds }) => hhmmss + milliseconds),
  QTIMSEP: { summary: "Time separator", length: 1, initial: ":", accepts: /^[:., ]$/ },
  QUSRLIBL: { summary: "User part of the library list", length: 25 * LIST_ENTRY, initial: "QGPL      QTEMP" },
  QUTCOFFSET: { summary: "Offset from UTC", length: 5, initial: utcOffset },
  QYEAR: clock("Year", 2, ({ yy }) => yy),
};

/** The attributes that a job may have of its own. Each has a system value of its name behind Q. */
export type JobAttribute = "CNTRYID" | "DATFMT" | "DATSEP" | "DECFMT" | "LANGID" | "TIMSEP";
