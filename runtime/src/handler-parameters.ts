import { groupExit2Parameters, groupExitParameters, terminationExitParameters } from "./cee/conditions/exits.ts";
import { conditionHandlerParameters } from "./cee/conditions/handlers.ts";
import { ileErrorHandlerParameters, opmErrorHandlerParameters } from "./cobol/errors.ts";

/** The parameters to declare a handler or an exit with, by the API that registers it. */
export const handlerParameters = {
  CEEHDLR: conditionHandlerParameters,
  CEERTX: terminationExitParameters,
  CEE4RAGE: groupExitParameters,
  CEE4RAGE2: groupExit2Parameters,
  QLRSETCE: opmErrorHandlerParameters,
  QlnSetCobolErrorHandler: ileErrorHandlerParameters,
};
