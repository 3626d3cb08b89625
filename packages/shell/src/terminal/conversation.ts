/** The interactive shell: prompts, and errors that end only the command. */
import { type ByteString, isErrno, Signal, type Task } from "@pase/kernel";
import { hasEnded } from "../execution/jobs.ts";
import { reported, runPendingTraps } from "../execution/script.ts";
import type { Shell } from "../execution/shell.ts";
import { expandPrompt } from "../execution/simple-command.ts";
import { Departure, Failure, SIGNALLED } from "../failure.ts";
import { drive, type Step } from "../step.ts";
import { writeError } from "../streams.ts";
import { parseCommand } from "../syntax/parser.ts";
import { Source } from "../syntax/source.ts";
import { isEmpty } from "../syntax/tree.ts";
import { completions } from "./completion.ts";
import { Keyboard } from "./keyboard.ts";

/** Runs `step`, and lets the shell go on after an error or Ctrl-C in it. */
export function* surviving(shell: Shell, step: Step<unknown>): Step<void> {
  try {
    yield* step;
  } catch (error) {
    if (error instanceof Failure) shell.status = (yield* reported(shell, error)).status;
    else if (error instanceof Departure && error.kind !== "exit") {
      if (error.kind === "interrupt") yield* writeError(shell.files, "\n");
      shell.status = error.status;
    } else throw error;
  }
}

function* announceEndedJobs({ jobs, files }: Shell): Task<void> {
  yield* jobs.collectEnded();
  for (const job of jobs.all.filter(hasEnded)) {
    yield* writeError(files, `${jobs.describe(job)}\n`);
    jobs.forget(job);
  }
}

/** A prompt that cannot be expanded is shown as it is, or the shell could never be told to mend it. */
function* promptFor(shell: Shell, variable: string): Step<ByteString> {
  try {
    return yield* expandPrompt(shell, variable);
  } catch (error) {
    if (error instanceof Failure) return shell.variables.get(variable) ?? "";
    throw error;
  }
}

export function* converse(shell: Shell): Step<number> {
  const keyboard = new Keyboard(shell.files, (before) => completions(shell, before));

  function* nextLine(continues: boolean): Step<ByteString> {
    for (;;) {
      try {
        return yield* keyboard.readLine(yield* promptFor(shell, continues ? "PS2" : "PS1"));
      } catch (error) {
        if (!isErrno(error, "EINTR")) throw error;
        const wasInterrupted = shell.traps.pending.has(Signal.SIGINT);
        yield* runPendingTraps(shell);
        if (wasInterrupted) throw new Departure("interrupt", SIGNALLED + Signal.SIGINT);
      }
    }
  }

  function* oneLine(): Step<void> {
    yield* announceEndedJobs(shell);
    const source = new Source("", { supply: (continues) => drive(nextLine(continues)) });
    do {
      const command = yield* parseCommand(source, shell.aliases);
      if (command === undefined) {
        if (!shell.options.has("ignoreeof") || !keyboard.canResume) throw new Departure("exit", shell.status);
        yield* writeError(shell.files, 'Use "exit" to leave the shell.\n');
      } else if (!isEmpty(command)) yield* shell.language.execute(shell, command);
    } while (source.remaining > 0);
  }

  for (;;) yield* surviving(shell, oneLine());
}
