import { decodeText } from "@pase/ccsid";
import { type CivilDate, lilianOf } from "./calendar.ts";

export interface Era {
  /** Its name is these double-byte characters, with their shifts, whatever the job's CCSID. */
  readonly name: readonly number[];
  readonly start: CivilDate;
  readonly years: number;
}

const era = (name: number[], year: number, month: number, day: number, years: number): Era => ({
  name: [0x0e, ...name.flatMap((code) => [code >> 8, code & 0xff]), 0x0f],
  start: { year, month, day },
  years,
});

const MEIJI = era([0x45a6, 0x4584], 1868, 9, 8, 45);
const TAISHO = era([0x455b, 0x4577], 1912, 7, 30, 15);
const SHOWA = era([0x45b3, 0x457a], 1926, 12, 25, 64);
const HEISEI = era([0x458d, 0x45ba], 1989, 1, 8, 999);
const MINKOW = era([0x4d82, 0x56ce], 1912, 1, 1, 999);
const CHUHWA_MINKOW = era([0x4c84, 0x5add, 0x4d82, 0x56ce], 1912, 1, 1, 999);

/** The eras of each picture symbol, oldest first. */
export const ERAS: Record<string, readonly Era[]> = {
  "<JJJJ>": [MEIJI, TAISHO, SHOWA, HEISEI],
  "<CCCC>": [MINKOW],
  "<CCCCCCCC>": [CHUHWA_MINKOW],
};

export const eraName = ({ name }: Era, ccsid: number): string => decodeText(Uint8Array.from(name), ccsid);

export function eraOf(date: CivilDate, eras: readonly Era[]): Era | undefined {
  const latest = eras.findLast(({ start }) => lilianOf(start) <= lilianOf(date));
  return latest && date.year < latest.start.year + latest.years ? latest : undefined;
}
