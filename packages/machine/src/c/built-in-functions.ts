/**
 * For each function of the built-in libraries: its arguments, its result, and what a hook may give as that. In the
 * package, the build puts the exact types
 * in place of these, from libc's declarations.
 */
export type BuiltInFunctions = Record<string, { args: unknown[]; result: unknown; given: unknown }>;
