import type { Width } from "@pase/xcoff";

export interface LinkInput {
  /** What messages call it. */
  readonly name: string;
  /** The name under which the loader will look for it, if it is or holds a shared object. */
  readonly libraryName: string;
  readonly bytes: Uint8Array;
  /** "import list" is for files that need not start with `#!`. Otherwise the contents tell. */
  readonly treatAs?: "import list" | "whole archive";
}

export interface LinkOptions {
  width: Width;
  shared: boolean;
  /** The function at which a program starts. The linker supplies `__start`. */
  entry: string | undefined;
  /** The names in export files. Without any, a shared object exports all that is visible. */
  exports: string[] | undefined;
  exportAll: boolean;
  /** Whether a version script keeps a name from being exported. */
  hides?: (name: string) => boolean;
  /** Names to link in although nothing refers to them. */
  keep: string[];
  /** Names whose uses go to `__wrap_NAME`, which reaches the original as `__real_NAME`. */
  wrapped: string[];
  /** Whether undefined symbols are left for the loader to find in any module. */
  allowUndefined: boolean;
  /** Whether the loader may bind references to this module's exports to another module's. */
  runtimeLinking: boolean;
  collectGarbage: boolean;
  strip: boolean;
  /** Where the loader is to look for libraries. */
  libraryPath: string[];
  initializers: { init?: string; fini?: string; priority: number }[];
  maxData: number;
  maxStack: number;
}

export const SYSTEM_LIBRARY_FOLDER = "/QOpenSys/usr/lib";

export function defaultLinkOptions(width: Width): LinkOptions {
  return {
    width,
    shared: false,
    entry: undefined,
    exports: undefined,
    exportAll: false,
    keep: [],
    wrapped: [],
    allowUndefined: false,
    runtimeLinking: false,
    collectGarbage: true,
    strip: false,
    libraryPath: [SYSTEM_LIBRARY_FOLDER],
    initializers: [],
    maxData: 0,
    maxStack: 0,
  };
}
