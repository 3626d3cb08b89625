/** Running text: a script, a dot file, an `eval`, or a trap's action. */
import { type ByteString, isErrno, O_CLOEXEC, O_RDONLY, Signal, type Task } from "@pase/kernel";
import { Departure, explain, Failure, LoopJump, NOT_EXECUTABLE, NOT_FOUND, SIGNALLED } from "../failure.ts";
import { nested, type Step, thenUndo } from "../step.ts";
import { readAll, writeError } from "../streams.ts";
import { checkScriptStart } from "../syntax/encoding.ts";
import { parseCommand } from "../syntax/parser.ts";
import { Source, SyntaxFailure } from "../syntax/source.ts";
import { isEmpty } from "../syntax/tree.ts";
import type { Position, Shell } from "./shell.ts";
import { EXIT } from "./traps.ts";

const MAX_CALL_DEPTH = 1000;

/** Runs a function, or text that may run itself again. */
export function deeper(shell: Shell, step: Step<number>): Step<number> {
  if (shell.callDepth >= MAX_CALL_DEPTH)
    throw new Failure(`functions, dot scripts and eval nest more than ${MAX_CALL_DEPTH} deep`);
  shell.callDepth++;
  return thenUndo(nested(step), () => shell.callDepth--);
}

/** Lets `return` end a function or a dot script. */
export function* returnable(step: Step<number>): Step<number> {
  try {
    return yield* step;
  } catch (error) {
    if (error instanceof Departure && error.kind === "return") return error.status;
    throw error;
  }
}

/** Each command runs before the next is read, since it may define an alias or take the rest of the input. */
export function* runSource(shell: Shell, source: Source, { isTested, isLast }: Position = {}): Step<number> {
  for (let status = 0; ; ) {
    const command = yield* parseCommand(source, shell.aliases);
    if (command === undefined) return status;
    if (shell.options.has("verbose")) yield* writeError(shell.files, source.textSince());
    if (!isEmpty(command))
      status = yield* shell.language.execute(shell, command, { isTested, isLast: isLast && source.remaining === 0 });
  }
}

export function runText(shell: Shell, text: ByteString, position?: Position): Step<number> {
  return deeper(shell, runSource(shell, new Source(text, { firstLine: shell.place.line }), position));
}

export function* loadScript({ files }: Shell, path: ByteString): Step<Source> {
  try {
    const fd = yield* files.open(path, O_RDONLY | O_CLOEXEC);
    const text = yield* thenUndo(readAll(files, fd, "the script"), () => files.close(fd));
    checkScriptStart(text);
    return new Source(text, { isFile: true });
  } catch (error) {
    if (error instanceof Failure) throw new Failure(`${path}: ${error.message}`, error.status);
    if (isErrno(error)) throw new Failure(explain(path, error), error.code === "ENOENT" ? NOT_FOUND : NOT_EXECUTABLE);
    throw error;
  }
}

export function* runDotScript(shell: Shell, path: ByteString, position?: Position): Step<number> {
  const [source, outer] = [yield* loadScript(shell, path), shell.place];
  shell.place = { script: path, line: 1 };
  try {
    return yield* returnable(deeper(shell, runSource(shell, source, position)));
  } catch (error) {
    throw error instanceof Failure ? yield* reported(shell, error) : error;
  } finally {
    shell.place = outer;
  }
}

/** Reports a failure here, where its place is known. The result goes on to have its effect, and says no more. */
export function* reported(
  shell: Shell,
  failure: Failure,
  voice: { complain(message: ByteString): Task<void> } = shell,
): Task<Failure> {
  if (failure instanceof SyntaxFailure) shell.place.line = failure.line;
  if (failure.message !== "") yield* voice.complain(failure.message);
  return new Failure("", failure.status);
}

function* runTrap(shell: Shell, action: ByteString): Step<void> {
  const { status, statusBeforeTrap } = shell;
  shell.statusBeforeTrap = status;
  yield* thenUndo(runText(shell, action), () => {
    shell.statusBeforeTrap = statusBeforeTrap;
  });
  shell.status = status;
}

export function* runPendingTraps(shell: Shell): Step<void> {
  const { pending, actions } = shell.traps;
  for (const signal of pending) {
    pending.delete(signal);
    const action = actions.get(signal);
    if (action !== undefined) yield* runTrap(shell, action);
    else if (signal === Signal.SIGINT) throw new Departure("interrupt", SIGNALLED + signal);
  }
}

function* statusAfter(shell: Shell, step: Step<number>): Step<number> {
  try {
    return yield* step;
  } catch (error) {
    if (error instanceof Failure) return (yield* reported(shell, error)).status;
    if (isErrno(error)) return (yield* reported(shell, new Failure(error.message))).status;
    if (error instanceof Departure) return error.status;
    if (error instanceof LoopJump) return 0;
    throw error;
  }
}

/** The whole life of a shell or subshell, which ends with its EXIT trap. Gives its exit status. */
export function* runToEnd(shell: Shell, work: Step<number>): Step<number> {
  shell.status = yield* statusAfter(shell, work);
  const action = shell.traps.actions.get(EXIT);
  function* leave(): Step<number> {
    if (action) yield* runTrap(shell, action);
    return shell.status;
  }
  shell.traps.set(EXIT, undefined);
  return yield* statusAfter(shell, leave());
}
