import { messageFile } from "./messages/files.ts";
import { GENERAL_MESSAGES, MACHINE_MESSAGES } from "./messages/system-messages.ts";
import type { Declarations } from "./objects/libraries.ts";

/** What QSYS holds on a new system. Nothing is made of a declaration until it is first looked for. */
export const SHIPPED: readonly Declarations[] = [{ QCPFMSG: messageFile(MACHINE_MESSAGES, GENERAL_MESSAGES) }];
