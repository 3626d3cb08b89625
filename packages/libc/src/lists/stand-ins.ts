import { type Header, header } from "../declare/index.ts";
import * as gnu from "../stand-ins/gnu.ts";
import * as libgcc from "../stand-ins/libgcc.ts";
import * as stackProtection from "../stand-ins/stack-protection.ts";

/** For prebuilt programs only. `pase cc` does not link to these: it has routines of its own, or the user has the library. */
export const standInHeaders: readonly Header[] = [header(null, libgcc, gnu, stackProtection)];
