/** `syslog`. A machine has no log daemon, so, as on a system without one, only LOG_PERROR shows a message. */

import { type ByteString, baseName, type GuestThread, type Task } from "@pase/kernel";
import {
  cConstants,
  cFunction,
  constCharPointer,
  cSource,
  cStatic,
  cString,
  cStruct,
  cVoid,
  flagsOf,
  int,
  oneOf,
  readString,
  shownAs,
  type VaList,
  va_list,
  varargs,
} from "../declare/index.ts";
import { formatted } from "../format/printer.ts";
import { showPrinted } from "../format/shown-arguments.ts";
import { writeError } from "../stdio/writing.ts";
import { errorText } from "../string/error-text.ts";

export const priorities = cConstants({
  LOG_EMERG: 0,
  LOG_ALERT: 1,
  LOG_CRIT: 2,
  LOG_ERR: 3,
  LOG_WARNING: 4,
  LOG_NOTICE: 5,
  LOG_INFO: 6,
  LOG_DEBUG: 7,
});
export const logOptions = cConstants({
  LOG_PID: 0x1,
  LOG_CONS: 0x2,
  LOG_ODELAY: 0x4,
  LOG_NDELAY: 0x8,
  LOG_NOWAIT: 0x10,
  LOG_PERROR: 0x20,
});

const PRIORITY_BITS = 3;
const FIRST_LOCAL = 16;
const NAMED = ["KERN", "USER", "MAIL", "DAEMON", "AUTH", "SYSLOG", "LPR", "NEWS", "UUCP", "CRON", "AUTHPRIV"];

export const facilities = cConstants(
  Object.fromEntries([
    ...NAMED.map((name, number) => [`LOG_${name}`, number << PRIORITY_BITS]),
    ...Array.from({ length: 8 }, (_, n) => [`LOG_LOCAL${n}`, (FIRST_LOCAL + n) << PRIORITY_BITS]),
  ]),
);

export const maskMacros = cSource(
  "#define LOG_MASK(priority) (1 << (priority))\n#define LOG_UPTO(priority) ((2 << (priority)) - 1)",
);

const settings = cStatic(cStruct("struct log_settings", { name: constCharPointer, options: int, silenced: int }));

export const openlog = cFunction(
  { name: constCharPointer, options: flagsOf(int, logOptions), facility: oneOf(int, facilities) },
  cVoid,
  ({ image }, { name, options }) => settings.set(image, { ...settings.get(image), name, options }),
);

export const closelog = cFunction({}, cVoid, ({ image }) => settings.set(image, { ...settings.get(image), name: 0 }));

const ALL_PRIORITIES = 0xff;

export const setlogmask = cFunction({ mask: int }, int, ({ image }, { mask }) => {
  const previous = settings.get(image);
  if (mask !== 0) settings.set(image, { ...previous, silenced: ~mask });
  return ~previous.silenced & ALL_PRIORITIES;
});

function* log(
  thread: GuestThread,
  { priority, format, rest }: { priority: number; format: ByteString; rest: VaList },
): Task<void> {
  const { image, memory, process } = thread;
  const { name, options, silenced } = settings.get(image);
  if (!(options & logOptions.values.LOG_PERROR) || silenced & (1 << (priority & ((1 << PRIORITY_BITS) - 1)))) return;
  const withError = format.replace(/%[%m]/g, (found) => (found === "%m" ? errorText(thread.errno) : found));
  const text = [...formatted(thread, withError, rest.address).pieces()].join("");
  const sender = name === 0 ? baseName(process.argv[0] ?? "") : readString(memory, name);
  yield* writeError(
    thread,
    `${sender}${options & logOptions.values.LOG_PID ? `[${process.pid}]` : ""}: ${text.replace(/\n?$/, "\n")}`,
  );
}

const NO_DAEMON = { partial: "No log daemon runs, so a message is seen only with LOG_PERROR." };

export const syslog = cFunction(
  { priority: int, format: cString, rest: shownAs(varargs, showPrinted) },
  cVoid,
  log,
  NO_DAEMON,
);
export const vsyslog = cFunction({ priority: int, format: cString, rest: va_list }, cVoid, log, NO_DAEMON);
