// The package's build replaces this module with an index that loads a declaration's file when a program imports it.
import type { Export } from "../declare/index.ts";
import { libcHeaders } from "./headers.ts";
import { findExport } from "./search.ts";

export const findOwnExport = (name: string): Export | undefined => findExport(libcHeaders, name);
