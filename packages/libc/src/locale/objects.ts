/** The locale as AIX's headers see it: MB_CUR_MAX and the `<ctype.h>` macros read these structures directly. */
import type { Address } from "@pase/emulator";
import type { Image, Local } from "@pase/kernel";
import {
  arrayOf,
  byteArray,
  type CFunction,
  type CType,
  type CVariable,
  cFunction,
  cStruct,
  cVariable,
  int,
  size_t,
  uchar,
  uint,
  voidPointer,
} from "../declare/index.ts";
import { withCase } from "../string/ctype.ts";
import { wchar_t } from "../types/sys-types.ts";
import { CLASS_BITS, CLASS_NAMES } from "./characters.ts";
import { constantString, localeOf, localeState } from "./current.ts";
import type { Locale, NamedLocale } from "./locale.ts";

const handle = cStruct("struct _LC_objhdl", { object: voidPointer, _methods: voidPointer, _locale: voidPointer });

const characterMap = cStruct("_LC_charmap_t", {
  _core: byteArray({ 32: 76, 64: 96 }),
  name: voidPointer,
  longest: size_t,
  shortest: size_t,
  widest: uchar,
  _rest: arrayOf(voidPointer, 4),
});

const characterTypes = cStruct("_LC_ctype_t", {
  _core: byteArray({ 32: 36, 64: 56 }),
  first: wchar_t,
  last: wchar_t,
  upper: voidPointer,
  lower: voidPointer,
  classes: voidPointer,
  _rest: arrayOf(voidPointer, 7),
});

/** The macros let 256 through as well. */
const BYTES = Array.from({ length: 257 }, (_, byte) => byte);

function stored<T>(image: Image, type: CType<unknown, T>, value: T): Address {
  const address = image.allocate(type.size(image.bits));
  type.store(image.memory, address, value);
  return address;
}

function mapOf(image: Image, { codeset: { name, maxLength } }: Locale): Address {
  const widest = Math.min(maxLength, 2);
  return stored(image, characterMap, { name: constantString(image, name), longest: maxLength, shortest: 1, widest });
}

function typesOf(image: Image, locale: Locale): Address {
  const table = (type: CType<number>, entry: (byte: number) => number): Address =>
    stored(image, arrayOf(type, BYTES.length), BYTES.map(entry));
  const classesOf = (code: number | undefined): number =>
    CLASS_NAMES.reduce(
      (all, name) => (code !== undefined && locale.rules.is(name, code) ? all | CLASS_BITS[name] : all),
      0,
    );
  return stored(image, characterTypes, {
    last: 255,
    upper: table(wchar_t, (byte) => withCase(locale, byte, "toUpper")),
    lower: table(wchar_t, (byte) => withCase(locale, byte, "toLower")),
    classes: table(uint, (byte) => (byte > 255 ? 0 : classesOf(locale.codeset.widen(byte)))),
  });
}

/** The global locale's handle, a pointer to that, and the function that gives the calling thread's. */
function declareObject(
  name: string,
  make: (image: Image, locale: Locale) => Address,
): [CVariable, CVariable, CFunction] {
  const handles: Local<Image, Map<NamedLocale, Address>> = { create: () => new Map(), fork: (made) => new Map(made) };
  const handleOf = (image: Image, locale: Locale): Address => {
    const [made, key] = [image.local(handles), locale.categories.LC_CTYPE];
    if (!made.has(key)) made.set(key, stored(image, handle, { object: make(image, locale) }));
    return made.get(key) as Address;
  };
  const global = cVariable(name, handle, {
    initialize: (image, address) =>
      localeState(image).watch((image, { global }) =>
        handle.store(image.memory, address, handle.load(image.memory, handleOf(image, global))),
      ),
    partial: "It has what MB_CUR_MAX and the macros of <ctype.h> read, and no methods.",
  });
  const pointer = cVariable(`${name}_ptr`, voidPointer, {
    initialize: (image, address) => image.memory.setPointer(address, global.address(image)),
  });
  return [global, pointer, cFunction({}, voidPointer, (thread) => handleOf(thread.image, localeOf(thread)))];
}

export const [__lc_charmap, __lc_charmap_ptr, __get_lc_charmap_ptr] = declareObject("__lc_charmap", mapOf);
export const [__lc_ctype, __lc_ctype_ptr, __get_lc_ctype_ptr] = declareObject("__lc_ctype", typesOf);

/** While it is set, the macros use the global locale without asking. */
export const single_locale = cVariable("single_locale", int, {
  initialize: (image, address) =>
    localeState(image).watch(({ memory }, state) => memory.setU32(address, Number(!state.hasThreadLocales))),
});

export const cur_locale = cVariable("cur_locale", voidPointer, {
  initialize: ({ memory }, address) => memory.setWord(address, -1n),
  partial: "It is always LC_GLOBAL_LOCALE. The macros ask by function for a thread's own locale.",
});
