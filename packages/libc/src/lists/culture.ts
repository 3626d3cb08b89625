import * as popen from "../commands/popen.ts";
import * as system from "../commands/system.ts";
import * as wordexp from "../commands/wordexp.ts";
import { type Header, header } from "../declare/index.ts";
import * as iconv from "../iconv/iconv.ts";
import * as langinfo from "../locale/langinfo.ts";
import * as monetary from "../locale/monetary.ts";
import * as localeObjects from "../locale/objects.ts";
import * as selection from "../locale/selection.ts";
import * as sorting from "../locale/sorting.ts";
import * as classification from "../math/classification.ts";
import * as complex from "../math/complex.ts";
import * as exact from "../math/exact.ts";
import * as fenv from "../math/fenv.ts";
import * as fptrap from "../math/fptrap.ts";
import * as fpxcp from "../math/fpxcp.ts";
import * as roundingMode from "../math/rounding-mode.ts";
import * as transcendental from "../math/transcendental.ts";
import * as catalogues from "../messages/catalogues.ts";
import * as fnmatch from "../pattern/fnmatch.ts";
import * as glob from "../pattern/glob.ts";
import * as regex from "../pattern/regex-functions.ts";
import * as brokenDown from "../time/broken-down.ts";
import * as clocks from "../time/clocks.ts";
import * as currentZone from "../time/current-zone.ts";
import * as getdate from "../time/getdate.ts";
import * as timeTypes from "../types/time.ts";
import * as getpass from "../users/getpass.ts";
import * as grp from "../users/grp.ts";
import * as logins from "../users/logins.ts";
import * as pwd from "../users/pwd.ts";
import * as characterLength from "../wchar/character-length.ts";
import * as classes from "../wchar/classes.ts";
import * as multibyte from "../wchar/multibyte.ts";
import * as wideStrings from "../wchar/strings.ts";
import * as unicode from "../wchar/unicode.ts";

/** Mathematics, time, locales, patterns, users and shell commands. */
export const cultureHeaders: readonly Header[] = [
  header("complex.h", complex),
  header("fenv.h", fenv),
  header("fnmatch.h", fnmatch),
  header("fptrap.h", fptrap),
  header("float.h", roundingMode),
  header("fpxcp.h", fpxcp),
  header("glob.h", glob),
  header("grp.h", grp),
  header("iconv.h", iconv),
  header("langinfo.h", langinfo),
  header("locale.h", selection),
  header("math.h", classification, exact, transcendental),
  header("monetary.h", monetary),
  header("nl_types.h", catalogues),
  header("pwd.h", pwd),
  header("regex.h", regex),
  header("stdio.h", popen),
  header("stdlib.h", characterLength, system),
  header("string.h", sorting),
  header("time.h", timeTypes, brokenDown, clocks, currentZone, getdate),
  header("uchar.h", unicode),
  header("unistd.h", getpass),
  header("utmpx.h", logins),
  header("wchar.h", multibyte, wideStrings),
  header("wctype.h", classes),
  header("wordexp.h", wordexp),
  header(null, localeObjects),
];
