import type { Call } from "../calls/call.ts";
import { procedure } from "../calls/declarations.ts";
import { isTask, type Task } from "../calls/tasks.ts";
import { pointerTo } from "../data/types.ts";
import type { Job, SpooledFile } from "../jobs/job.ts";
import { EscapeMessage, escapeMessage } from "../messages/escape.ts";
import type { Message } from "../messages/message.ts";
import { parseName } from "../objects/objects.ts";
import { readParameters } from "./command.ts";
import { Diagnostic, parseStatement } from "./syntax.ts";

export const LONGEST_COMMAND = 32_702;

/** Commands that mean something only in a compiled CL program. */
const PROGRAM_ONLY =
  /^(DCLF?|CHGVAR|IF|ELSE|DO|DOFOR|DOUNTIL|DOWHILE|ENDDO|GOTO|SELECT|WHEN|MONMSG|RTV[A-Z]+|SNDPGMMSG|RCVMSG)$/;

/** Runs `analyze`, and turns what it finds wrong into a diagnostic message and CPF0006. */
export function diagnosing<Result>(caller: Call, analyze: () => Result): Result {
  try {
    return analyze();
  } catch (error) {
    if (!(error instanceof Diagnostic)) throw error;
    caller.send("*DIAG", error.content, caller);
    throw escapeMessage("CPF0006");
  }
}

function analyze(job: Job, text: string) {
  if (text.length > LONGEST_COMMAND) throw new Diagnostic("CPD0074", "the command", LONGEST_COMMAND);
  const statement = parseStatement(text);
  const { library, name } = parseName(statement.name.replace(/^\*(SYSTEM|NLVLIBL)\//, "QSYS/"));
  const object = job.find({ library, name }, "*CMD");
  if (!object)
    throw PROGRAM_ONLY.test(name) ? new Diagnostic("CPD0031", name) : new Diagnostic("CPD0030", name || "*N", library);
  job.checkAuthority(object, "*USE");
  return { object, values: readParameters(statement, object.content.keywords, object.content.positions) };
}

/** Runs one command. Its messages go to `caller`. */
export function* runCommand(caller: Call, text: string): Task {
  const { object, values } = diagnosing(caller, () => analyze(caller.job, text));
  const processor = procedure({}, function* (_, call) {
    call.isCommand = true;
    const outcome = object.content.run(values as never, call);
    if (isTask(outcome)) yield* outcome;
  });
  yield* caller.invoke(pointerTo(processor, object.name));
}

/** What running a command left behind. */
export interface CommandOutcome {
  /** Those that were sent to the caller, oldest first. An escape message is the last. */
  readonly messages: readonly Message[];
  readonly failure: Message | undefined;
  readonly spooledFiles: readonly SpooledFile[];
}

/** Runs one command, and gathers its messages and what it printed, as the `system` utility needs them. */
export function* captureCommand(caller: Call, text: string, keepsSpooledFiles = false): Task<CommandOutcome> {
  const { job } = caller;
  const firstKey = job.system.nextMessageKey();
  const lastEarlier = job.spooledFiles.at(-1);
  const failure = yield* caller.monitor(runCommand(caller, text));
  const messages = job.log.since(firstKey).filter((message) => message.queue === caller);
  for (const message of messages) message.isHandled = true;
  const spooledFiles = job.spooledFiles.slice(lastEarlier ? job.spooledFiles.lastIndexOf(lastEarlier) + 1 : 0);
  if (!keepsSpooledFiles) job.spooledFiles.length -= spooledFiles.length;
  return { messages, failure, spooledFiles };
}

/** For a caller in JavaScript: the escape message of a failed command, with the diagnostics that came before it. */
export function commandError({ messages, failure }: CommandOutcome & { failure: Message }): EscapeMessage {
  const error = EscapeMessage.carrying(failure);
  for (const { type, id, text } of messages) if (type === "*DIAG") error.message += `\n  ${id}: ${text}`;
  return error;
}
