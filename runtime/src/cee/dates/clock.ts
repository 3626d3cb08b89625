/** The machine's clock, in Lilian seconds. A test may set it to a time that the calendar lacks. */
import type { System } from "../../jobs/system.ts";
import { refuse } from "../failure.ts";
import { isLilian, lilianOfSeconds, secondsOfUnixTime } from "./calendar.ts";

function lilianSeconds(time: number, otherwise: "CEE2502" | "CEE2531"): number {
  const seconds = secondsOfUnixTime(Math.floor(time));
  refuse(!isLilian(lilianOfSeconds(seconds)), otherwise);
  return seconds;
}

export const universalSeconds = (system: System): number => lilianSeconds(system.now(), "CEE2531");
export const localSeconds = (system: System): number => lilianSeconds(system.localTime().getTime(), "CEE2502");
