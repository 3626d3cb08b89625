import { EscapeMessage } from "@pase/runtime";
import { OptionError } from "../checks.ts";

/**
 * An error of the IBM i side, made afresh so that its stack leads to the user's call. An escape message that has been
 * sent also leads to its job and all of the machine, which a test runner would try to print.
 */
export function forCaller(where: string, error: unknown): unknown {
  if (error instanceof TypeError) return new OptionError(`${where}: ${error.message}`);
  if (!(error instanceof EscapeMessage)) return error;
  const { id, message, sent } = error;
  return new EscapeMessage(id, { text: message.slice(`${id}: `.length), severity: sent?.severity });
}
