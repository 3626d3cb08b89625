/** `struct tm` in a guest's memory. */
import type { Address, Memory } from "@pase/emulator";
import { ErrnoError } from "@pase/kernel";
import { cStruct, int } from "../declare/index.ts";
import { type BrokenDownTime, breakDown } from "./calendar.ts";
import type { Zone } from "./zone.ts";

export const tm = cStruct("struct tm", {
  tm_sec: int,
  tm_min: int,
  tm_hour: int,
  tm_mday: int,
  tm_mon: int,
  tm_year: int,
  tm_wday: int,
  tm_yday: int,
  tm_isdst: int,
});

export const BASE_YEAR = 1900;

const [SECOND, MINUTE, HOUR, DAY, MONTH, YEAR, WEEKDAY, YEAR_DAY, DAYLIGHT] = tm
  .members(64)
  .map(({ offset }) => offset);

export function load(memory: Memory, at: Address): BrokenDownTime {
  return {
    year: memory.i32(at + YEAR) + BASE_YEAR,
    month: memory.i32(at + MONTH),
    day: memory.i32(at + DAY),
    hour: memory.i32(at + HOUR),
    minute: memory.i32(at + MINUTE),
    second: memory.i32(at + SECOND),
    weekday: memory.i32(at + WEEKDAY),
    yearDay: memory.i32(at + YEAR_DAY),
  };
}

/** Undefined when it is not known. */
export function isDaylightAt(memory: Memory, at: Address): boolean | undefined {
  const flag = memory.i32(at + DAYLIGHT);
  return flag < 0 ? undefined : flag > 0;
}

/** All but `tm_isdst`. */
export function store(memory: Memory, at: Address, time: BrokenDownTime): void {
  int.store(memory, at + YEAR, time.year - BASE_YEAR);
  int.store(memory, at + MONTH, time.month);
  int.store(memory, at + DAY, time.day);
  int.store(memory, at + HOUR, time.hour);
  int.store(memory, at + MINUTE, time.minute);
  int.store(memory, at + SECOND, time.second);
  int.store(memory, at + WEEKDAY, time.weekday);
  int.store(memory, at + YEAR_DAY, time.yearDay);
}

export function clockAt(wall: number): BrokenDownTime {
  const reading = breakDown(wall);
  if (!(Math.abs(reading.year - BASE_YEAR) < 2 ** 31)) throw new ErrnoError("EOVERFLOW");
  return reading;
}

export function storeClock(memory: Memory, at: Address, zone: Zone, time: number): Address {
  const { offset, isDaylight } = zone.at(time);
  store(memory, at, clockAt(time + offset));
  int.store(memory, at + DAYLIGHT, Number(isDaylight));
  return at;
}
