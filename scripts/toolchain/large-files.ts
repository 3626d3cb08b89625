/** With `_LARGE_FILES` defined, a 32-bit program gets the 64-bit forms of some types, and of what uses them. */

const CONDITION = "#if defined(_LARGE_FILES) && !defined(__64BIT__)";

/** Each type's large form. */
export const LARGE_TYPES: Readonly<Record<string, string | undefined>> = {
  off_t: "off64_t",
  fpos_t: "fpos64_t",
  "struct stat": "struct stat64",
  "struct flock": "struct flock64",
};

const LOCK_COMMAND = /^F_[GS]ETLKW?$/;

export const underLargeFiles = (large: string, usual?: string): string =>
  [CONDITION, large, ...(usual === undefined ? [] : ["#else", usual]), "#endif"].join("\n");

export const usesLargeType = (prototype: string): boolean =>
  Object.keys(LARGE_TYPES).some((type) => new RegExp(`\\b${type}\\b`).test(prototype));

export const withUsualNames = (text: string): string =>
  Object.entries(LARGE_TYPES).reduce(
    (result, [usual, large]) => result.replaceAll(new RegExp(`\\b${large}\\b`, "g"), usual),
    text,
  );

export const largeFunction = (name: string): string => (name === "fstatat" ? "stat64at" : `${name}64`);

export const largeConstant = (name: string): string | undefined => (LOCK_COMMAND.test(name) ? `${name}64` : undefined);
