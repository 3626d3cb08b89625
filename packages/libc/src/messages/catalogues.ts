/** `<nl_types.h>`. */
import type { Address } from "@pase/emulator";
import { type ByteString, Errno, ErrnoError, type GuestThread, type Image, isErrno, type Local } from "@pase/kernel";
import {
  cConstants,
  cFunction,
  charPointer,
  constCharPointer,
  cString,
  cTypedef,
  int,
  setsErrno,
  voidPointer,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { localeOf } from "../locale/current.ts";
import { environmentValue } from "../stdlib/environment-list.ts";
import { type Catalogue, indexCatalogue } from "./catalogue-file.ts";

export { nl_item } from "../locale/langinfo.ts";

export const nl_catd = cTypedef("nl_catd", voidPointer);
export const catalogueConstants = cConstants({ NL_SETD: 1, NL_CAT_LOCALE: 1 });

const DEFAULT_PATH = "/usr/lib/nls/msg/%L/%N:/usr/lib/nls/msg/%L/%N.cat";
/** Far above any real catalogue. */
const MAX_FILE_SIZE = 2 ** 26;

/** A descriptor is the address of the file's copy in the heap. */
const OPEN: Local<Image, Map<Address, Catalogue<{ offset: number }>>> = {
  create: () => new Map(),
  fork: (open) => new Map(open),
};

function placesOf(thread: GuestThread, name: ByteString, flag: number): ByteString[] {
  if (name.includes("/")) return [name];
  const byCategory = flag === catalogueConstants.values.NL_CAT_LOCALE;
  const locale = byCategory
    ? localeOf(thread).categories.LC_MESSAGES.name
    : environmentValue(thread.image, "LANG") || "C";
  const [, language, territory = "", codeSet = ""] = /^([^_.@]*)(?:_([^.@]*))?(?:\.([^@]*))?/.exec(locale) ?? [];
  const values: Record<string, string> = { N: name, L: locale, l: language, t: territory, c: codeSet, "%": "%" };
  const templates = (environmentValue(thread.image, "NLSPATH") ?? DEFAULT_PATH).split(":");
  return templates.map((template) => (template || "%N").replace(/%([NLltc%])/g, (_, letter: string) => values[letter]));
}

function load({ process: { files }, image, memory }: GuestThread, path: ByteString): Address {
  const file = files.status(path).size <= MAX_FILE_SIZE ? files.readFile(path) : undefined;
  const index = file && indexCatalogue(file);
  if (!file || !index) throw new ErrnoError("EINVAL");
  const copy = heapOf(image).allocate(file.length + 1);
  memory.write(copy, file);
  memory.setU8(copy + file.length, 0);
  image.local(OPEN).set(copy, index);
  return copy;
}

export const catopen = cFunction(
  { name: cString, flag: int },
  setsErrno(nl_catd, -1),
  (thread, { name, flag }) => {
    let failure = new ErrnoError("ENOENT");
    for (const path of placesOf(thread, name, flag)) {
      try {
        return load(thread, path);
      } catch (error) {
        if (!isErrno(error)) throw error;
        if (error.code !== "ENOENT") failure = error;
      }
    }
    throw failure;
  },
  { note: "It reads what the built-in gencat writes. The system has no catalogues of its own." },
);

export const catgets = cFunction(
  { catalogue: nl_catd, set: int, number: int, fallback: constCharPointer },
  charPointer,
  (thread, { catalogue, set, number, fallback }) => {
    const index = thread.image.local(OPEN).get(catalogue);
    const message = index?.get(set)?.get(number);
    if (message) return catalogue + message.offset;
    thread.errno = index ? Errno.ENOMSG : Errno.EBADF;
    return fallback;
  },
);

export const catclose = cFunction({ catalogue: nl_catd }, setsErrno(int), ({ image }, { catalogue }) => {
  if (!image.local(OPEN).delete(catalogue)) throw new ErrnoError("EBADF");
  heapOf(image).free(catalogue);
  return 0;
});
