import { SYSTEM_APIS } from "./apis/index.ts";
import { API_MESSAGES } from "./apis/messages-table.ts";
import { CEE_OBJECTS } from "./cee/objects.ts";
import * as commands from "./cl/commands/index.ts";
import { CL_MESSAGES } from "./cl/messages.ts";
import { COBOL_MESSAGES } from "./cobol/messages.ts";
import { COBOL_OBJECTS } from "./cobol/objects.ts";
import { ILE_C } from "./ile-c/index.ts";
import { messageFile } from "./messages/files.ts";
import { GENERAL_MESSAGES, MACHINE_MESSAGES } from "./messages/system-messages.ts";
import type { Declarations } from "./objects/libraries.ts";
import { QLY_OBJECTS } from "./qly/objects.ts";

/** What QSYS holds on a new system. Nothing is made of a declaration until it is first looked for. */
export const SHIPPED: readonly Declarations[] = [
  { QCPFMSG: messageFile(MACHINE_MESSAGES, GENERAL_MESSAGES, CL_MESSAGES, API_MESSAGES, COBOL_MESSAGES.dump) },
  commands,
  SYSTEM_APIS,
  CEE_OBJECTS,
  QLY_OBJECTS,
  COBOL_OBJECTS,
  ILE_C,
];
