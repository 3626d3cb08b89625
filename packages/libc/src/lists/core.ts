import { type Header, header } from "../declare/index.ts";
import * as malloc from "../heap/malloc.ts";
import * as environment from "../stdlib/environment.ts";
import * as memory from "../string/memory.ts";
import * as millicode from "../string/millicode.ts";
import * as searching from "../string/searching.ts";
import * as strings from "../string/strings.ts";
import * as stdint from "../types/stdint.ts";
import * as sysTypes from "../types/sys-types.ts";

/** The heap, strings, stdio and the rest of the C standard library. */
export const coreHeaders: readonly Header[] = [
  header("stdlib.h", malloc, environment),
  header("string.h", memory, strings, searching),
  header("sys/types.h", sysTypes, stdint),
  header(null, millicode),
];
