/** Calls user-written condition handlers, and acts on their answers. */
import type { Call } from "../../calls/call.ts";
import { type Condition, type ConditionHandler, FUNCTION_CHECK, type HandlerAction } from "../../calls/conditions.ts";
import { input, output } from "../../calls/parameters.ts";
import { int4, openPointer } from "../../data/types.ts";
import type { Message, MessageContent } from "../../messages/message.ts";
import type { Pointer, ProcedurePointer } from "../../storage/pointers.ts";
import { contentOf, isWellFormed, type Token, token, tokenOf } from "../token.ts";

/** The parameters of a condition handler. */
export const conditionHandlerParameters = {
  condition: input(token),
  token: input(openPointer),
  resultCode: output(int4),
  newCondition: output(token),
};

const PERCOLATE = 20;
const ANSWERS: Record<number, HandlerAction> = { 10: "resume", [PERCOLATE]: "percolate", 21: "nextEntry" };
const PROMOTIONS: Record<number, HandlerAction> = { 30: "percolate", 31: "nextEntry", 32: "restart" };

/** Sends the message of a condition: a status message for severities 0 and 1, and an escape message for the rest. */
export function sendCondition(condition: Token, from: Call, to: Call): Message {
  return from.send(condition.severity < 2 ? "*STATUS" : "*ESCAPE", contentOf(condition, from.job), to);
}

const canBePromoted = ({ id, type }: Message) => id !== FUNCTION_CHECK && type !== "*NOTIFY";

function replace(condition: Condition, message: Message): void {
  condition.message.isHandled = true;
  condition.message = message;
}

/** The complaint takes the place of the condition, or is only logged if that cannot be promoted. */
function complain(condition: Condition, from: Call, content: MessageContent): HandlerAction {
  const isFatal = canBePromoted(condition.message);
  const message = from.send(isFatal ? "*ESCAPE" : "*DIAG", content, condition.handleCursor);
  if (isFatal) replace(condition, message);
  return "percolate";
}

export const handlerCalling = (procedure: ProcedurePointer, userToken: Pointer | null): ConditionHandler =>
  function* (condition, from) {
    const current = tokenOf(condition.message, from.job);
    const values = { condition: current, token: userToken, resultCode: PERCOLATE };
    const { resultCode, newCondition } = yield* from.invoke(procedure, values, conditionHandlerParameters);
    if (condition.isHandled) return "resume";
    if (resultCode in ANSWERS) return ANSWERS[resultCode];
    if (!(resultCode in PROMOTIONS))
      return complain(condition, from, { id: "CEE0265", data: [procedure.name, resultCode] });
    const isNew =
      isWellFormed(newCondition) && (newCondition.id !== current.id || newCondition.severity !== current.severity);
    if (!isNew || !canBePromoted(condition.message)) return complain(condition, from, { id: "CEE0262" });
    replace(condition, sendCondition(newCondition, from, condition.handleCursor));
    return PROMOTIONS[resultCode];
  };
