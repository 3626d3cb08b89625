import { type ByteString, byteString, type GuestThread, isErrno } from "@pase/kernel";
import { cFunction, cStatic, cString, cVariable, int, pointerTo } from "../declare/index.ts";
import { localeOf } from "../locale/current.ts";
import { environmentValue } from "../stdlib/environment-list.ts";
import { breakDown, secondsOf } from "./calendar.ts";
import { currentZone } from "./current-zone.ts";
import { matchTemplates } from "./templates.ts";
import { storeClock, tm } from "./tm.ts";
import { timeAtWallClock } from "./zone.ts";

/** POSIX's numbers for `getdate_err`. */
const Failure = {
  unnamed: 1,
  unreadable: 2,
  noStatus: 3,
  notRegular: 4,
  tooLarge: 6,
  unmatched: 7,
  invalid: 8,
} as const;
const LARGEST_FILE = 2 ** 20;

export const getdate_err = cVariable("getdate_err", int);
const result = cStatic(tm);

function templateFile({ image, process: { files } }: GuestThread): ByteString | number {
  const path = environmentValue(image, "DATEMSK");
  if (!path) return Failure.unnamed;
  if (!files.exists(path)) return Failure.noStatus;
  try {
    const { type, size } = files.status(path);
    return type !== "file"
      ? Failure.notRegular
      : size > LARGEST_FILE
        ? Failure.tooLarge
        : byteString(files.readFile(path));
  } catch (error) {
    if (isErrno(error)) return Failure.unreadable;
    throw error;
  }
}

export const getdate = cFunction({ text: cString }, pointerTo(tm), (thread, { text }) => {
  const { image, memory, kernel } = thread;
  const fail = (reason: number): number => {
    getdate_err.set(image, reason);
    return 0;
  };
  const file = templateFile(thread);
  if (typeof file === "number") return fail(file);
  const { codeset, time: names } = localeOf(thread).categories.LC_TIME;
  const [zone, now] = [currentZone(image), Math.floor(kernel.clock.realtime() / 1000)];
  const templates = codeset.toText(file).replace(/\n$/, "").split("\n");
  const match = matchTemplates(codeset.toText(text).trim(), templates, names, breakDown(now + zone.at(now).offset));
  if (typeof match === "string") return fail(Failure[match]);
  return storeClock(memory, result.address(image), zone, timeAtWallClock(zone, secondsOf(match), undefined));
});
