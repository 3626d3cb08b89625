/**
 * The arguments and the result of each function of the built-in libraries. In the package, the build puts the exact
 * types in place of these, from libc's declarations.
 */
export type BuiltInFunctions = Record<string, { args: unknown[]; result: unknown }>;
