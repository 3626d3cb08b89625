/** The built-ins that tell, or change, what a command's name means. */
import type { ByteString } from "@pase/kernel";
import { DEFAULT_PATH, findFile } from "../execution/programs.ts";
import type { Builtin, Shell } from "../execution/shell.ts";
import { callPlainly, singleQuoted } from "../execution/simple-command.ts";
import { NOT_FOUND } from "../failure.ts";
import { RESERVED_WORDS } from "../syntax/parser.ts";

/** `short` can be run, and `long` follows "NAME is". */
function meaningOf(
  shell: Shell,
  name: ByteString,
  searchPath = shell.variables.get("PATH"),
): { short: ByteString; long: ByteString } | undefined {
  const alias = shell.aliases.get(name);
  if (RESERVED_WORDS.includes(name)) return { short: name, long: "a shell keyword" };
  if (alias !== undefined) return { short: `alias ${name}=${singleQuoted(alias)}`, long: `an alias for ${alias}` };
  if (shell.language.specialBuiltins.has(name)) return { short: name, long: "a special shell builtin" };
  if (shell.functions.has(name)) return { short: name, long: "a shell function" };
  if (shell.language.builtins.has(name)) return { short: name, long: "a shell builtin" };
  const path = findFile(shell.files, name, searchPath);
  return path === undefined ? undefined : { short: path, long: path };
}

export const type: Builtin = function* (call, shell) {
  for (const name of call.args) {
    const meaning = meaningOf(shell, name);
    yield* meaning ? call.print(`${name} is ${meaning.long}\n`) : call.complain(`${name}: not found`);
  }
  return call.hasComplained ? NOT_FOUND : 0;
};

export const command: Builtin = function* (call, shell, position) {
  const options = call.options("pvV");
  const searchPath = options.has("p") ? DEFAULT_PATH : undefined;
  if (call.args.length === 0) return 0;
  if (options.has("V")) return yield* call.statusOf(() => type(call, shell, position));
  if (!options.has("v")) return yield* callPlainly(shell, call.args, position, searchPath);
  const meaning = meaningOf(shell, call.args[0], searchPath);
  if (meaning) yield* call.print(`${meaning.short}\n`);
  return meaning ? 0 : NOT_FOUND;
};

/** The shell searches PATH every time, so there is no table to fill or to show. */
export const hash: Builtin = function* (call, shell) {
  call.options("r");
  for (const name of call.args) if (!meaningOf(shell, name)) yield* call.complain(`${name}: not found`);
};

export const alias: Builtin = function* (call, { aliases }) {
  for (const argument of call.args.length > 0 ? call.args : [...aliases.keys()].sort()) {
    const [equals, text] = [argument.indexOf("="), aliases.get(argument)];
    if (equals > 0) aliases.set(argument.slice(0, equals), argument.slice(equals + 1));
    else
      yield* text === undefined
        ? call.complain(`${argument}: not found`)
        : call.print(`${argument}=${singleQuoted(text)}\n`);
  }
};

export const unalias: Builtin = function* (call, { aliases }) {
  if (call.options("a").has("a")) aliases.clear();
  for (const name of call.args) if (!aliases.delete(name)) yield* call.complain(`${name}: not found`);
};
