import { cSource, type Header, header } from "../declare/index.ts";
import * as malloc from "../heap/malloc.ts";
import * as heapStatistics from "../heap/statistics.ts";
import * as dlfcn from "../loading/dlfcn.ts";
import * as ldr from "../loading/ldr.ts";
import * as absent from "../registry/absent.ts";
import * as sorting from "../sorting/sorting.ts";
import * as tables from "../sorting/tables.ts";
import * as trees from "../sorting/trees.ts";
import * as control from "../stdio/control.ts";
import * as file from "../stdio/file.ts";
import * as locks from "../stdio/locks.ts";
import * as opening from "../stdio/opening.ts";
import * as printing from "../stdio/printing.ts";
import * as reading from "../stdio/reading.ts";
import * as scanning from "../stdio/scanning.ts";
import * as wideStdio from "../stdio/wide.ts";
import * as writing from "../stdio/writing.ts";
import * as arithmetic from "../stdlib/arithmetic.ts";
import * as assert from "../stdlib/assert.ts";
import * as conversions from "../stdlib/conversions.ts";
import * as digits from "../stdlib/digits.ts";
import * as environment from "../stdlib/environment.ts";
import * as exit from "../stdlib/exit.ts";
import * as jumps from "../stdlib/jumps.ts";
import * as options from "../stdlib/options.ts";
import * as random from "../stdlib/random.ts";
import * as sysexits from "../stdlib/sysexits.ts";
import * as temporary from "../stdlib/temporary.ts";
import * as bsdStrings from "../string/bsd-strings.ts";
import * as ctype from "../string/ctype.ts";
import * as errorText from "../string/error-text.ts";
import * as libgen from "../string/libgen.ts";
import * as memory from "../string/memory.ts";
import * as millicode from "../string/millicode.ts";
import * as searching from "../string/searching.ts";
import * as strings from "../string/strings.ts";
import * as customary from "../types/customary.ts";
import * as inttypes from "../types/inttypes.ts";
import * as limits from "../types/limits.ts";
import * as param from "../types/param.ts";
import * as stdint from "../types/stdint.ts";
import * as sysTypes from "../types/sys-types.ts";

/** The heap, strings, stdio and the rest of the C standard library. */
export const coreHeaders: readonly Header[] = [
  header("alloca.h", { alloca: cSource("#undef alloca\n#define alloca(size) __builtin_alloca(size)") }),
  header("assert.h", assert),
  header("cpio.h", { cpioFields: customary.cpioFields }),
  header("ctype.h", ctype),
  header("dlfcn.h", dlfcn),
  header("errno.h", errorText),
  header("inttypes.h", inttypes),
  header("libgen.h", libgen),
  header("limits.h", limits),
  header("malloc.h", heapStatistics),
  header("netinet/ip.h", { typesOfService: customary.typesOfService }),
  header("paths.h", { paths: customary.paths }),
  header("search.h", tables, trees),
  header("setjmp.h", jumps),
  header("stdio.h", file, opening, reading, writing, printing, scanning, control, locks),
  header("stdlib.h", malloc, conversions, digits, arithmetic, environment, exit, random, sorting, temporary),
  header("string.h", memory, strings, searching),
  header("strings.h", bsdStrings),
  header("sys/ldr.h", ldr),
  header("sys/machine.h", { byteOrders: customary.byteOrders }),
  header("sys/param.h", param),
  header("sys/sysmacros.h", { deviceMacros: customary.deviceMacros }),
  header("sysexits.h", sysexits),
  header("sys/types.h", sysTypes, stdint),
  header("tar.h", { tarFields: customary.tarFields }),
  header("unistd.h", options),
  header("values.h", { oldLimits: customary.oldLimits }),
  header("wchar.h", wideStdio),
  header(null, millicode, absent),
];
