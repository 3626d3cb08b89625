import { Errno, ErrnoError, errnoMessage, signalDescription } from "@pase/kernel";
import {
  arrayOf,
  cConstants,
  cFunction,
  charArray,
  charPointer,
  cSource,
  cStatic,
  cVariable,
  int,
  oneOf,
  orErrorNumber,
  size_t,
  writeString,
} from "../declare/index.ts";
import { constantString } from "../locale/current.ts";

export const errorNumbers = cConstants(Errno);

export function errorText(errno: number): string {
  return errno === 0 ? "Success" : (errnoMessage(errno) ?? `Unknown error ${errno}`);
}

const unknownText = cStatic(charArray(32));

export const strerror = cFunction(
  { errno: oneOf(int, errorNumbers) },
  charPointer,
  ({ image }, { errno }) => {
    if (errnoMessage(errno) !== undefined) return constantString(image, errorText(errno));
    unknownText.set(image, errorText(errno));
    return unknownText.address(image);
  },
  { header: "string.h", note: "The messages are the customary Unix ones, not those of AIX's catalogue." },
);

export const strerror_r = cFunction(
  { ...strerror.parameters, buffer: charPointer, size: size_t },
  orErrorNumber(int),
  ({ memory }, { errno, buffer, size }) => {
    const text = errorText(errno);
    if (size > 0) writeString(memory, buffer, text.slice(0, size - 1));
    if (errno !== 0 && errnoMessage(errno) === undefined) throw new ErrnoError("EINVAL");
    if (text.length >= size) throw new ErrnoError("ERANGE");
    return 0;
  },
  { header: "string.h" },
);

/** The GNU form, which AIX's headers substitute under _LINUX_SOURCE_COMPAT. */
export const __linux_strerror_r = cFunction(
  strerror_r.parameters,
  charPointer,
  (thread, { errno }) => strerror.body(thread, { errno }),
  { header: null },
);

const ERROR_COUNT = Math.max(...Object.values(Errno)) + 1;

export const sys_nerr = cVariable("sys_nerr", int, {
  initialize: ({ memory }, address) => memory.setU32(address, ERROR_COUNT),
  header: null,
});

export const sys_errlist = cVariable("sys_errlist", arrayOf(charPointer, ERROR_COUNT), {
  initialize(image, address) {
    const texts = Array.from({ length: ERROR_COUNT }, (_, errno) => constantString(image, errorText(errno)));
    arrayOf(charPointer, ERROR_COUNT).store(image.memory, address, texts);
  },
  header: null,
});

const signalTexts = arrayOf(charPointer, 256);

export const sys_siglist = cVariable("sys_siglist", signalTexts, {
  initialize(image, address) {
    const texts = Array.from({ length: 256 }, (_, signal) => constantString(image, signalDescription(signal)));
    signalTexts.store(image.memory, address, texts);
  },
  header: null,
});

const signalText = cStatic(charArray(64));

export const strsignal = cFunction(
  { signal: int },
  charPointer,
  ({ image }, { signal }) => {
    signalText.set(image, signalDescription(signal));
    return signalText.address(image);
  },
  { header: "string.h" },
);

/** The main thread's. Programs that `pase cc` builds reach each thread's own through the macro. */
export const errno = cVariable("errno", int, { header: null });

export const errnoMacro = cSource("int *_Errno(void);\n#define errno (*_Errno())");
