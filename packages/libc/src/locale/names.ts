/** The locales of the PASE manual's table, and what their names say. */
import { codeSetNamed, UTF8_CCSID } from "@pase/ccsid";

export interface LocaleName {
  readonly ccsid: number;
  /** A BCP 47 tag and an ISO 4217 code. The C locale has neither. */
  readonly culture?: { readonly tag: string; readonly currency: string };
}

/** AIX's C locale is in ISO8859-1, and so is PASE until it is told otherwise. */
export const LATIN_1 = 819;
const LATIN_9 = 923;
const WINDOWS = 1252;

const WESTERN = [LATIN_1, LATIN_9];
const WESTERN_PC = [LATIN_1, LATIN_9, WINDOWS];

/**
 * By the CCSIDs that they come in besides UTF-8, of which the first is what a short name means. After each name is its
 * currency, or for a country of the euro the currency that `@preeuro` selects.
 */
const LOCALES: [ccsids: number[], locales: string][] = [
  [[], "et_EE:EEK hi_IN:INR lt_LT:LTL lv_LV:LVL uk_UA:UAH vi_VN:VND zh_HK:HKD zh_SG:SGD"],
  [WESTERN, "da_DK:DKK de_CH:CHF en_US:USD fr_CA:CAD fr_CH:CHF is_IS:ISK no_NO:NOK pt_BR:BRL sq_AL:ALL sv_SE:SEK"],
  [
    WESTERN_PC,
    "ca_ES:ESP de_DE:DEM en_GB:GBP es_ES:ESP fi_FI:FIM fr_BE:BEF fr_FR:FRF it_IT:ITL nl_BE:BEF nl_NL:NLG pt_PT:PTE",
  ],
  [[LATIN_9], "de_AT:ATS de_LU:LUF en_AU:AUD en_BE:BEF en_CA:CAD en_HK:HKD en_IE:IEP en_IN:INR en_NZ:NZD en_PH:PHP"],
  [[LATIN_9], "en_SG:SGD en_ZA:ZAR es_AR:ARS es_BO:BOB es_CL:CLP es_CO:COP es_CR:CRC es_DO:DOP es_EC:USD es_GT:GTQ"],
  [[LATIN_9], "es_HN:HNL es_MX:MXN es_NI:NIO es_PA:PAB es_PE:PEN es_PR:USD es_PY:PYG es_SV:SVC es_US:USD es_UY:UYU"],
  [[LATIN_9], "es_VE:VEB fr_LU:LUF id_ID:IDR it_CH:CHF ms_MY:MYR"],
  [[912], "cs_CZ:CZK hr_HR:HRK hu_HU:HUF pl_PL:PLN ro_RO:RON sh_SP:RSD sh_YU:RSD sk_SK:SKK sl_SI:SIT"],
  [[915], "be_BY:BYN bg_BG:BGN mk_MK:MKD ru_RU:RUB sr_SP:RSD sr_YU:RSD"],
  [[1089], "ar_AA:SAR ar_AE:AED ar_BH:BHD ar_DZ:DZD ar_EG:EGP ar_JO:JOD ar_KW:KWD ar_LB:LBP ar_MA:MAD ar_OM:OMR"],
  [[1089], "ar_QA:QAR ar_SA:SAR ar_SY:SYP ar_TN:TND ar_YE:YER"],
  [[813], "el_GR:GRD"],
  [[916], "he_IL:ILS iw_IL:ILS"],
  [[920], "tr_TR:TRY"],
  [[874], "th_TH:THB"],
  [[970], "ko_KR:KRW"],
  [[33722, 943], "ja_JP:JPY"],
  [[964, 950], "zh_TW:TWD"],
  [[1383, 1386], "zh_CN:CNY"],
];

const EURO_COUNTRIES = "AT BE DE ES FI FR GR IE IT LU NL PT";
/** AIX's own codes for Serbia and for the Arab world. */
const REGIONS: Record<string, string> = { SP: "RS", YU: "RS", AA: "001" };

/** The case of a short name's language picks its code set: `ja_JP` the ISO one, `Ja_JP` the PC one, `JA_JP` UTF-8. */
function impliedCcsid(language: string, ccsids: number[]): number | undefined {
  if (language === language.toUpperCase()) return UTF8_CCSID;
  return language === language.toLowerCase() ? ccsids[0] : ccsids.slice(1).find((ccsid) => !WESTERN.includes(ccsid));
}

/** Besides the manual's names, this takes the spellings that a host's LANG has, such as `en_US.UTF-8` and `C.UTF-8`. */
export function parseLocaleName(name: string): LocaleName | undefined {
  if (name === "C" || name === "POSIX") return { ccsid: LATIN_1 };
  if (/^C\.utf-?8$/i.test(name)) return { ccsid: UTF8_CCSID };
  const parts = /^([A-Za-z]{2})_([A-Z]{2})(?:\.([-\w]{1,16}))?(?:@(euro|preeuro))?$/.exec(name);
  if (!parts) return undefined;
  const [, language, country, codeSet, modifier] = parts;
  const key = `${language.toLowerCase()}_${country}:`;
  const [ccsids, locales] = LOCALES.find(([, list]) => list.includes(key)) ?? [];
  if (!ccsids || !locales) return undefined;
  const ccsid = codeSet === undefined ? impliedCcsid(language, ccsids) : codeSetNamed(codeSet)?.ccsid;
  if (ccsid === undefined || (ccsid !== UTF8_CCSID && !ccsids.includes(ccsid))) return undefined;
  // ISO8859-1 has no euro sign, so its locales keep the older currency.
  const usesEuro = modifier
    ? modifier === "euro"
    : EURO_COUNTRIES.includes(country) && [UTF8_CCSID, LATIN_9, WINDOWS].includes(ccsid);
  const currency = usesEuro ? "EUR" : locales.split(key)[1].slice(0, 3);
  return { ccsid, culture: { tag: `${language.toLowerCase()}-${REGIONS[country] ?? country}`, currency } };
}
