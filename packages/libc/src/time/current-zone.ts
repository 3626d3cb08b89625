/** The zone that TZ names, and the variables that describe it. */
import type { Address } from "@pase/emulator";
import type { Image, Local } from "@pase/kernel";
import { arrayOf, cFunction, charPointer, cVariable, cVoid, int, long } from "../declare/index.ts";
import { constantString } from "../locale/current.ts";
import { environmentValue } from "../stdlib/environment-list.ts";
import { olsonZone } from "./olson-zone.ts";
import { posixZone } from "./posix-zone.ts";
import { UTC, type Zone } from "./zone.ts";

/** As the PASE manual says, a program without TZ is in UTC. So is one whose TZ makes no sense. */
export function zoneNamed(tz = ""): Zone {
  const name = tz.replace(/^:|^\/.*\/zoneinfo\//g, "");
  return name === "" || name === "UTC" ? UTC : (posixZone(name) ?? olsonZone(name) ?? UTC);
}

const NAME_PAIR = arrayOf(charPointer, 2);

function namesOf(image: Image, { standard, daylight = standard }: Zone): Address[] {
  return [standard, daylight].map(({ abbreviation }) => constantString(image, abbreviation));
}

export const tzname = cVariable("tzname", NAME_PAIR, {
  initialize: (image, address) => NAME_PAIR.store(image.memory, address, namesOf(image, UTC)),
});
export const timezone = cVariable("timezone", long);
export const daylight = cVariable("daylight", int);

const CURRENT: Local<Image, { tz?: string; zone: Zone }> = {
  create: () => ({ zone: UTC }),
  fork: (state) => ({ ...state }),
};

export function currentZone(image: Image): Zone {
  const [state, tz] = [image.local(CURRENT), environmentValue(image, "TZ")];
  if (tz !== state.tz) {
    [state.tz, state.zone] = [tz, zoneNamed(tz)];
    tzname.set(image, namesOf(image, state.zone));
    timezone.set(image, 0 - state.zone.standard.offset);
    daylight.set(image, Number(state.zone.daylight !== undefined));
  }
  return state.zone;
}

export const tzset = cFunction({}, cVoid, ({ image }) => void currentZone(image), {
  note: "Olson zones follow the rules that Node.js has.",
});
