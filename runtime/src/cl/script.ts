import { type Call, matchesMessage } from "../calls/call.ts";
import type { Task } from "../calls/tasks.ts";
import { readParameters } from "./command.ts";
import { anything, listOf, matching } from "./keywords.ts";
import { type CommandOutcome, captureCommand } from "./run.ts";
import { type SourceCommand, SourceError } from "./source.ts";
import { Diagnostic, parseStatement } from "./syntax.ts";

interface Monitor {
  readonly ids: readonly string[];
  readonly action: string | undefined;
}

/** A command, and the MONMSG commands that apply to it: its own first, then those of the whole script. */
export interface Step extends SourceCommand {
  readonly monitors: Monitor[];
}

export const messageId = matching(/^[A-Z][A-Z\d]{2}[\dA-F]{4}$/, "a message identifier");
const MONMSG = { MSGID: listOf(messageId, 50), EXEC: anything.default(undefined) };

function readMonitor({ line, text }: SourceCommand): Monitor {
  try {
    const { MSGID, EXEC } = readParameters(parseStatement(text), MONMSG, 1);
    return { ids: MSGID, action: EXEC && /\bEXEC\((.*)\)$/is.exec(text)?.[1] };
  } catch (error) {
    if (!(error instanceof Diagnostic)) throw error;
    throw new SourceError(
      `line ${line}: write this as MONMSG MSGID(CPF0000 ...), with EXEC(command) after it if need be`,
    );
  }
}

/** Reads the commands that shape a script: PGM, RETURN, ENDPGM, labels and MONMSG. */
export function planScript(commands: readonly SourceCommand[]): Step[] {
  const steps: Step[] = [];
  const general: Monitor[] = [];
  for (const command of commands) {
    const text = command.text.replace(/^[A-Z$#@][\w$#@.]*:\s*/i, "");
    if (/^RETURN$/i.test(text)) break;
    if (/^MONMSG\b/i.test(text)) (steps.at(-1)?.monitors ?? general).push(readMonitor({ ...command, text }));
    else if (command.text === "" || !/^(PGM|ENDPGM|)$/i.test(text)) steps.push({ ...command, monitors: [] });
  }
  for (const { monitors } of steps) monitors.push(...general);
  return steps;
}

/** Runs one step. A failure that is monitored is no failure, and its messages stay in the job log alone. */
export function* runStep(caller: Call, { text, monitors }: Step): Task<CommandOutcome> {
  const outcome = yield* captureCommand(caller, text);
  const { failure } = outcome;
  const monitor = failure && monitors.find(({ ids }) => matchesMessage(failure.id, ids));
  if (!monitor) return outcome;
  return monitor.action
    ? yield* captureCommand(caller, monitor.action)
    : { ...outcome, messages: [], failure: undefined };
}
