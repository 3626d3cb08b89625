import { cConstants, cFunction, size_t } from "../declare/index.ts";
import { localeOf } from "../locale/current.ts";

export const __getmbcurmax = cFunction({}, size_t, (thread) => localeOf(thread).codeset.maxLength);
export const longestCharacter = cConstants({ MB_CUR_MAX: "(__getmbcurmax())" });
