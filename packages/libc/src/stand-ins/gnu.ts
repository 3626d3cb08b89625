/** GNU's libintl and libiconv, which nearly every GNU program for AIX names, for those who do not have them. */

import type { Address } from "@pase/emulator";
import type { ByteString, Image, Local } from "@pase/kernel";
import {
  type CFunction,
  cFunction,
  charPointer,
  constCharPointer,
  cString,
  int,
  optionalString,
  ulong,
} from "../declare/index.ts";
import { iconv_open } from "../iconv/iconv.ts";
import { constantString } from "../locale/current.ts";

export { iconv as libiconv, iconv_close as libiconv_close } from "../iconv/iconv.ts";

export const libiconv_open: typeof iconv_open = {
  ...iconv_open,
  options: { partial: "It is AIX's iconv_open, which substitutes for a character that the target lacks." },
};

const UNTRANSLATED = { partial: "The stand-in for libintl reads no catalogue, so messages stay untranslated." };

const [domain, text] = [constCharPointer, constCharPointer];
const forms = { one: text, many: text, count: ulong };
const same = (_: unknown, { text }: { text: Address }): Address => text;
const form = (_: unknown, { one, many, count }: Record<keyof typeof forms, number>): Address =>
  count === 1 ? one : many;

export const gettext = cFunction({ text }, charPointer, same, UNTRANSLATED);
export const dgettext = cFunction({ domain, text }, charPointer, same, UNTRANSLATED);
export const dcgettext = cFunction({ domain, text, category: int }, charPointer, same, UNTRANSLATED);
export const ngettext = cFunction(forms, charPointer, form, UNTRANSLATED);
export const dngettext = cFunction({ domain, ...forms }, charPointer, form, UNTRANSLATED);
export const dcngettext = cFunction({ domain, ...forms, category: int }, charPointer, form, UNTRANSLATED);

const SETTINGS: Local<Image, Map<string, ByteString>> = {
  create: () => new Map(),
  fork: (settings) => new Map(settings),
};

/** Changes a setting if a value is given, and returns it. */
function setting(image: Image, key: string, value: ByteString | undefined, initial?: ByteString): Address {
  const settings = image.local(SETTINGS);
  if (value !== undefined) settings.set(key, value);
  const current = settings.get(key) || initial;
  return current === undefined ? 0 : constantString(image, current);
}

const binding = (kind: string, initial?: ByteString): CFunction =>
  cFunction({ domain: cString, value: optionalString }, charPointer, ({ image }, { domain, value }) =>
    setting(image, `${kind} of ${domain}`, value, initial),
  );

export const bindtextdomain = binding("folder", "/opt/freeware/share/locale");
export const bind_textdomain_codeset = binding("codeset");
export const textdomain = cFunction({ name: optionalString }, charPointer, ({ image }, { name }) =>
  setting(image, "domain", name, "messages"),
);

export const [libintl_gettext, libintl_dgettext, libintl_dcgettext] = [gettext, dgettext, dcgettext];
export const [libintl_ngettext, libintl_dngettext, libintl_dcngettext] = [ngettext, dngettext, dcngettext];
export const [libintl_textdomain, libintl_bindtextdomain] = [textdomain, bindtextdomain];
export const libintl_bind_textdomain_codeset = bind_textdomain_codeset;

/** A module that GCC links calls the initializer and finalizer of each GCC-built library that it names. */
export {
  _GLOBAL__AIXD_shr_o as _GLOBAL__AIXD_libiconv_so,
  _GLOBAL__AIXD_shr_o as _GLOBAL__AIXD_libintl_so,
  _GLOBAL__AIXI_shr_o as _GLOBAL__AIXI_libiconv_so,
  _GLOBAL__AIXI_shr_o as _GLOBAL__AIXI_libintl_so,
} from "./libgcc.ts";
