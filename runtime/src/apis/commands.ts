import { program } from "../calls/declarations.ts";
import { input, optional } from "../calls/parameters.ts";
import { runCommand } from "../cl/run.ts";
import { packed } from "../data/decimal.ts";
import { char } from "../data/text.ts";
import { forwardingMessages } from "../messages/sending.ts";

export const QCMDEXC = program(
  { command: input(char("length")), length: input(packed(15, 5)), doubleByte: optional(input(char(3))) },
  ({ command }, call) => forwardingMessages(call, runCommand(call, command)),
  { summary: "Runs a CL command." },
);
