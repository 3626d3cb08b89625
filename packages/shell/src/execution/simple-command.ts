import type { ByteString } from "@pase/kernel";
import { expandFields, expandText } from "../expansion/expand.ts";
import { Failure } from "../failure.ts";
import { Invocation } from "../invocation.ts";
import { type Step, thenUndo } from "../step.ts";
import { writeError } from "../streams.ts";
import { parsePrompt } from "../syntax/parser.ts";
import { asAssignment, type Command, type SimpleCommand, type Word } from "../syntax/tree.ts";
import { becomeProgram, locateProgram } from "./programs.ts";
import { Redirected } from "./redirections.ts";
import { deeper, reported, returnable } from "./script.ts";
import type { Builtin, Position, Shell } from "./shell.ts";
import { awaitCommand, startSubshell } from "./subshells.ts";
import type { Scope } from "./variables.ts";

/** Their arguments that look like assignments are expanded like assignments. */
const DECLARATIONS = ["export", "readonly", "local"];

export const singleQuoted = (text: ByteString): ByteString => `'${text.replaceAll("'", "'\\''")}'`;
const quotedIfNeeded = (text: ByteString): ByteString => (/^[-\w./=:,+@%[\]]+$/.test(text) ? text : singleQuoted(text));

export function* expandPrompt(shell: Shell, variable: string): Step<ByteString> {
  const word = yield* parsePrompt(shell.variables.get(variable) ?? "");
  // A command in the prompt must not be traced with that prompt.
  const { substitutionStatus, options } = shell;
  const wasTracing = options.delete("xtrace");
  return yield* thenUndo(expandText(shell, word), () => {
    shell.substitutionStatus = substitutionStatus;
    if (wasTracing) options.add("xtrace");
  });
}

function* trace(shell: Shell, text: ByteString): Step<void> {
  yield* writeError(shell.files, `${yield* expandPrompt(shell, "PS4")}${text}\n`);
}

function* expandArguments(shell: Shell, words: readonly Word[]): Step<ByteString[]> {
  const argv: ByteString[] = [];
  for (const word of words) {
    const assignment = DECLARATIONS.includes(argv[argv[0] === "command" ? 1 : 0]) ? asAssignment(word) : undefined;
    if (assignment) argv.push(`${assignment.name}=${yield* expandText(shell, assignment.value)}`);
    else yield* expandFields(shell, word, argv);
  }
  return argv;
}

function callFunction(shell: Shell, body: Command, argv: readonly ByteString[], { isTested }: Position): Step<number> {
  const { positional, scope: outer, loopDepth } = shell;
  const call = returnable(deeper(shell, shell.language.execute(shell, body, { isTested })));
  const scope: Scope = new Map();
  Object.assign(shell, { positional: argv.slice(1), scope, loopDepth: 0 });
  return thenUndo(call, () => {
    shell.variables.restore(scope);
    Object.assign(shell, { positional, scope: outer, loopDepth });
  });
}

function* callBuiltin(
  shell: Shell,
  builtin: Builtin,
  argv: readonly ByteString[],
  position: Position,
  isSpecial: boolean,
): Step<number> {
  const call = new Invocation(shell, argv);
  try {
    return yield* call.statusOf(() => builtin(call, shell, position));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const failure = yield* reported(shell, error, call);
    if (isSpecial) throw failure;
    return failure.status;
  }
}

function* callProgram(
  shell: Shell,
  argv: readonly ByteString[],
  { isLast }: Position,
  searchPath: ByteString | undefined,
): Step<number> {
  let path: ByteString;
  try {
    path = locateProgram(shell.files, argv[0], searchPath);
  } catch (error) {
    if (error instanceof Failure) return (yield* reported(shell, error)).status;
    throw error;
  }
  const become = (runner: Shell): Step<number> => becomeProgram(runner.thread, path, argv, runner.environment());
  return yield* isLast && !shell.traps.hasActions
    ? become(shell)
    : awaitCommand(shell, yield* startSubshell(shell, become));
}

/** As the `command` built-in runs it: functions are passed over, and no built-in is special. */
export function callPlainly(
  shell: Shell,
  argv: readonly ByteString[],
  position: Position,
  searchPath = shell.variables.get("PATH"),
): Step<number> {
  const builtin = shell.language.specialBuiltins.get(argv[0]) ?? shell.language.builtins.get(argv[0]);
  return builtin ? callBuiltin(shell, builtin, argv, position, false) : callProgram(shell, argv, position, searchPath);
}

/** `exec` with no command, alone or after `command`, is there for its redirections. */
const keepsRedirections = (argv: readonly ByteString[]): boolean =>
  argv.length <= 2 && /^(command )?exec$/.test(argv.join(" "));

function* runExpanded(
  shell: Shell,
  command: SimpleCommand,
  argv: ByteString[],
  position: Position,
  redirected: Redirected,
  hidden: Scope,
): Step<number> {
  const special = shell.language.specialBuiltins.get(argv[0]);
  const isTraced = shell.options.has("xtrace");
  if (isTraced && argv.length > 0) yield* trace(shell, argv.map(quotedIfNeeded).join(" "));
  if (command.redirections.length > 0) {
    const failure = yield* redirected.apply(command.redirections);
    if (failure && special) throw failure;
    if (failure) return failure.status;
    if (keepsRedirections(argv)) redirected.keep();
  }
  for (const { name, value } of command.assignments) {
    const text = yield* expandText(shell, value);
    if (isTraced) yield* trace(shell, `${name}=${quotedIfNeeded(text)}`);
    if (argv.length > 0 && !special) shell.variables.saveIn(hidden, name);
    shell.assign(name, text);
    if (hidden.has(name) || (argv[0] === "exec" && argv.length > 1)) shell.variables.change(name, { exported: true });
  }
  if (argv.length === 0) return shell.substitutionStatus;
  if (special) return yield* callBuiltin(shell, special, argv, position, true);
  const body = shell.functions.get(argv[0]);
  return yield* body ? callFunction(shell, body, argv, position) : callPlainly(shell, argv, position);
}

export function* runSimpleCommand(shell: Shell, command: SimpleCommand, position: Position): Step<number> {
  shell.place.line = command.line;
  shell.substitutionStatus = 0;
  const argv = yield* expandArguments(shell, command.words);
  const [redirected, hidden]: [Redirected, Scope] = [new Redirected(shell), new Map()];
  return yield* thenUndo(runExpanded(shell, command, argv, position, redirected, hidden), () => {
    shell.variables.restore(hidden);
    redirected.undo();
  });
}
