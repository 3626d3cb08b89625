/** The results of `wordexp`, with which `sh -W` exits. AIX does not publish its numbers, so these are BSD's. */
export const WordFault = { WRDE_BADCHAR: 1, WRDE_BADVAL: 2, WRDE_CMDSUB: 3, WRDE_NOSPACE: 4, WRDE_SYNTAX: 6 } as const;

/** The flag of `sh -W` that refuses command substitution. */
export const NO_COMMANDS = "N";
