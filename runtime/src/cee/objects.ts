import type { Exports, ServiceProgram } from "../calls/declarations.ts";
import { messageFile } from "../messages/files.ts";
import type { Declarations } from "../objects/libraries.ts";
import * as argumentInquiries from "./argument-inquiries.ts";
import * as conditions from "./conditions/apis.ts";
import * as controlFlow from "./control-flow.ts";
import * as dates from "./dates/apis.ts";
import type { CeeProcedure } from "./declaration.ts";
import { mathApis } from "./math/apis.ts";
import * as numbers from "./math/numbers.ts";
import * as messageServices from "./message-services.ts";
import { CEE_MESSAGES } from "./messages.ts";
import * as storage from "./storage/apis.ts";

/** The APIs, by the chapters of the manual. */
export const CEE_FAMILIES = {
  "Date and time": dates,
  Numbers: numbers,
  Storage: storage,
  Conditions: conditions,
  "Control flow": controlFlow,
  Messages: messageServices,
  Arguments: argumentInquiries,
} satisfies Record<string, Record<string, CeeProcedure>>;

/** There are over a hundred math functions, so they are declared only when a program first looks for an export. */
function withMath(summary: string, ...families: Exports[]): ServiceProgram {
  let exports: Exports | undefined;
  return {
    objectType: "*SRVPGM",
    summary,
    get exports() {
      exports ??= Object.assign(mathApis(), ...families) as Exports;
      return exports;
    },
  };
}

export const CEE_OBJECTS: Declarations = {
  QLEAWI: withMath("The ILE CEE APIs", ...Object.values(CEE_FAMILIES)),
  QLEMF: withMath("The ILE math APIs", numbers),
  QCEEMSG: messageFile(CEE_MESSAGES),
};
