import type { Header } from "../declare/index.ts";
import { libcHeaders } from "./headers.ts";

/** The package's build loads a module of this name, and so every file of the library, when it is first used. */
export const loadLibcHeaders = (): readonly Header[] => libcHeaders;
