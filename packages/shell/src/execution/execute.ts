/** The interpreter of the syntax tree. */
import { type ByteString, yieldProcessor } from "@pase/kernel";
import { expandFields, expandPattern, expandText } from "../expansion/expand.ts";
import { Departure, LoopJump } from "../failure.ts";
import { type Step, thenUndo } from "../step.ts";
import { writeError } from "../streams.ts";
import type { CaseItem, Command } from "../syntax/tree.ts";
import { Redirected } from "./redirections.ts";
import { runPendingTraps } from "./script.ts";
import type { Position, Shell } from "./shell.ts";
import { runSimpleCommand } from "./simple-command.ts";
import { awaitCommand, startPipeline } from "./subshells.ts";

type Node<K extends Command["kind"]> = Extract<Command, { kind: K }>;

const TESTED: Position = { isTested: true };
/** After this many commands, other processes, signals and time limits get their turn. */
const COMMANDS_PER_TURN = 256;

export function* execute(shell: Shell, command: Command, position: Position = {}): Step<number> {
  const { options } = shell;
  if (options.has("noexec") && !options.has("interactive")) return 0;
  if (++shell.commandCount % COMMANDS_PER_TURN === 0) yield* yieldProcessor();
  if (command.kind === "function") shell.functions.set(command.name, command.body);
  const status = command.kind === "function" ? 0 : yield* dispatch(shell, command, position);
  shell.status = status;
  // The command may have signalled this very process.
  if (shell.thread.alerted) yield* yieldProcessor();
  if (shell.traps.pending.size > 0) yield* runPendingTraps(shell);
  // Other compound commands fail only through the commands in them, which have had this test.
  const canFail = command.kind === "simple" || command.kind === "pipeline" || command.kind === "subshell";
  if (canFail) exitOnError(shell, status, position);
  return status;
}

function exitOnError({ options }: Shell, status: number, { isTested }: Position): void {
  if (status !== 0 && !isTested && options.has("errexit")) throw new Departure("exit", status);
}

function dispatch(shell: Shell, command: Exclude<Command, Node<"function">>, position: Position): Step<number> {
  switch (command.kind) {
    case "simple":
      return runSimpleCommand(shell, command, position);
    case "sequence":
      return runSequence(shell, command, position);
    case "andOr":
      return runAndOr(shell, command, position);
    case "not":
      return runNegated(shell, command);
    case "pipeline":
      return runPipeline(shell, command.commands, position);
    case "subshell":
      return runPipeline(shell, [command.body], position);
    case "background":
      return startJob(shell, command, position);
    case "redirected": {
      const redirected = new Redirected(shell);
      return thenUndo(runRedirected(shell, command, position, redirected), () => redirected.undo());
    }
    case "if":
      return runIf(shell, command, position);
    case "loop":
      return runLoop(shell, command, position);
    case "for":
      return runFor(shell, command, position);
    case "case":
      return runCase(shell, command, position);
  }
}

function* runSequence(shell: Shell, { commands }: Node<"sequence">, position: Position): Step<number> {
  let status = 0;
  for (const [index, command] of commands.entries()) {
    status = yield* execute(shell, command, index === commands.length - 1 ? position : { isTested: position.isTested });
  }
  return status;
}

function* runAndOr(shell: Shell, { first, rest }: Node<"andOr">, position: Position): Step<number> {
  let status = yield* execute(shell, first, TESTED);
  for (const [index, { operator, command }] of rest.entries()) {
    if ((status === 0) === (operator === "&&"))
      status = yield* execute(shell, command, index === rest.length - 1 ? position : TESTED);
  }
  return status;
}

function* runNegated(shell: Shell, { command }: Node<"not">): Step<number> {
  return Number((yield* execute(shell, command, TESTED)) === 0);
}

function* runPipeline(shell: Shell, commands: readonly Command[], position: Position): Step<number> {
  let status = 0;
  for (const pid of yield* startPipeline(shell, commands, position)) {
    status = (yield* awaitCommand(shell, pid)) || (shell.options.has("pipefail") ? status : 0);
  }
  return status;
}

function* startJob(shell: Shell, { command, text }: Node<"background">, position: Position): Step<number> {
  const commands =
    command.kind === "pipeline" ? command.commands : [command.kind === "subshell" ? command.body : command];
  const pids = yield* startPipeline(shell, commands, { ...position, inBackground: true });
  const { number } = shell.jobs.add(text, pids);
  shell.lastBackground = pids.at(-1);
  if (shell.options.has("interactive")) yield* writeError(shell.files, `[${number}] ${shell.lastBackground}\n`);
  return 0;
}

function* runRedirected(
  shell: Shell,
  { command, redirections, line }: Node<"redirected">,
  position: Position,
  redirected: Redirected,
): Step<number> {
  shell.place.line = line;
  const failure = yield* redirected.apply(redirections);
  if (!failure) return yield* execute(shell, command, position);
  exitOnError(shell, failure.status, position);
  return failure.status;
}

function* runIf(shell: Shell, { branches, otherwise }: Node<"if">, position: Position): Step<number> {
  for (const { condition, body } of branches) {
    if ((yield* execute(shell, condition, TESTED)) === 0) return yield* execute(shell, body, position);
  }
  return otherwise ? yield* execute(shell, otherwise, position) : 0;
}

/** Runs turns until one gives no status, or `break` ends them. */
function* repeat(shell: Shell, turn: () => Step<number | undefined>): Step<number> {
  let status = 0;
  shell.loopDepth++;
  try {
    for (;;) {
      try {
        const outcome = yield* turn();
        if (outcome === undefined) return status;
        status = outcome;
      } catch (error) {
        if (!(error instanceof LoopJump) || --error.levels > 0) throw error;
        status = 0;
        shell.status = 0;
        if (error.kind === "break") return status;
      }
    }
  } finally {
    shell.loopDepth--;
  }
}

function runLoop(shell: Shell, { until, condition, body }: Node<"loop">, { isTested }: Position): Step<number> {
  return repeat(shell, function* () {
    const isDone = ((yield* execute(shell, condition, TESTED)) === 0) === until || shell.options.has("noexec");
    return isDone ? undefined : yield* execute(shell, body, { isTested });
  });
}

function* runFor(shell: Shell, { name, words, body, line }: Node<"for">, { isTested }: Position): Step<number> {
  shell.place.line = line;
  const values: ByteString[] = words ? [] : [...shell.positional];
  for (const word of words ?? []) yield* expandFields(shell, word, values);
  let index = 0;
  return yield* repeat(shell, function* () {
    if (index === values.length) return undefined;
    shell.assign(name, values[index++]);
    return yield* execute(shell, body, { isTested });
  });
}

function* selects(shell: Shell, { patterns }: CaseItem, subject: ByteString): Step<boolean> {
  for (const pattern of patterns) if ((yield* expandPattern(shell, pattern)).matches(subject)) return true;
  return false;
}

function* runCase(shell: Shell, { subject, items, line }: Node<"case">, position: Position): Step<number> {
  shell.place.line = line;
  const text = yield* expandText(shell, subject);
  let [status, isFalling] = [0, false];
  for (const item of items) {
    if (!isFalling && !(yield* selects(shell, item, text))) continue;
    isFalling = item.fallsThrough;
    status = yield* execute(shell, item.body, isFalling ? { isTested: position.isTested } : position);
    if (!isFalling) break;
  }
  return status;
}
