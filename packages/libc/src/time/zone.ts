/** Time zones, whatever their source. Times are in seconds. */
import { DAY } from "./calendar.ts";

export interface LocalTimeType {
  /** East of Greenwich. */
  readonly offset: number;
  readonly isDaylight: boolean;
  readonly abbreviation: string;
}

export interface Zone {
  at(time: number): LocalTimeType;
  /** The zone's latest standard and daylight time, for `tzname` and `timezone`. */
  readonly standard: LocalTimeType;
  readonly daylight: LocalTimeType | undefined;
}

export const fixedZone = (standard: LocalTimeType): Zone => ({ at: () => standard, standard, daylight: undefined });

export const UTC = fixedZone({ offset: 0, isDaylight: false, abbreviation: "UTC" });

/** The nearest type, within a year of `time`, that is or is not daylight time. */
export function nearestType(zone: Zone, time: number, isDaylight: boolean): LocalTimeType | undefined {
  for (let distance = 0; distance <= 366 * DAY; distance += 14 * DAY) {
    const found = [zone.at(time - distance), zone.at(time + distance)].find((type) => type.isDaylight === isDaylight);
    if (found) return found;
  }
  return undefined;
}

/**
 * The time at which clocks in `zone` show `wall`. Unless `isDaylight` decides, a reading that happens twice is the
 * earlier, and one that is skipped is taken by the clock in force before the change.
 */
export function timeAtWallClock(zone: Zone, wall: number, isDaylight?: boolean): number {
  const around = [zone.at(wall - DAY), zone.at(wall + DAY)];
  const valid = around.filter(({ offset }) => zone.at(wall - offset).offset === offset);
  const natural = valid[0] ?? around[0];
  if (isDaylight === undefined) return wall - natural.offset;
  const wanted =
    valid.find((type) => type.isDaylight === isDaylight) ?? nearestType(zone, wall - natural.offset, isDaylight);
  return wall - (wanted ?? natural).offset;
}
