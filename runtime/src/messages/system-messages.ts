import { char, objectName as name } from "../data/text.ts";
import { int4 } from "../data/types.ts";
import type { MessageTable } from "./files.ts";

// The ids are IBM's; the wording and the substitution data are the project's own.

/** Exceptions that the machine raises. */
export const MACHINE_MESSAGES: MessageTable = {
  MCH0601: [40, "Storage outside a space was addressed: &1."],
  MCH0602: [40, "A pointer must lie on a 16-byte boundary, and &1 is not one."],
  MCH0603: [40, "The length &1 is outside the range of a &2."],
  MCH0802: [40, "Program &1 was passed &2 parameters, and takes &3."],
  MCH1202: [40, "X'&1' is not valid data for a &2."],
  MCH1210: [40, "&1 does not fit a &2."],
  MCH1211: [40, "An integer was divided by zero."],
  MCH2803: [40, "The user spaces of the system are full at &1 bytes."],
  MCH2804: [40, "&1 is a &2, which cannot be used in this way."],
  MCH3203: [40, "The machine met a function check: &1."],
  MCH3204: [40, "PASE does not support the system call &1, made at &2."],
  MCH3401: [40, "&1 could not be resolved."],
  MCH3402: [40, "A pointer refers to &1."],
  MCH3601: [40, "A pointer that is not set was used: &1."],
  MCH3602: [40, "A &1 pointer was used where a &2 pointer is needed."],
  MCH4429: [40, "The call stack is full at &1 entries."],
  MCH4437: [40, "&2 does not export &1."],
  MCH5001: [40, "A decimal cannot have &1 digits, &2 of them after the point."],
  MCH6902: [40, "The storage to be freed or resized is not a heap allocation."],
};

/** Messages that commands and APIs share. Each kind declares the rest beside it. */
export const GENERAL_MESSAGES: MessageTable = {
  CPF1015: [40, "There is no data area &1 in library &2.", name, name],
  CPF1016: [40, "You are not authorized to data area &1 in library &2.", name, name],
  CPF1018: [40, "You are not authorized to change data area &1 in library &2.", name, name],
  CPF1021: [40, "There is no library &1 for data area &2.", name, name],
  CPF1087: [40, "A decimal or logical data area has no substrings."],
  CPF1088: [40, "Position &1 is outside the data area."],
  CPF1089: [40, "&2 characters from position &1 do not lie within the data area."],
  CPF2105: [40, "There is no object &1 of type &3 in library &2.", name, name, char(7)],
  CPF2110: [40, "There is no library &1.", name],
  CPF2189: [40, "You are not authorized to delete object &1 of type &3 in library &2.", name, name, char(7)],
  CPF2403: [40, "There is no message queue &1 in library &2.", name, name],
  CPF2469: [40, "The message could not be sent to every queue. The messages before this one say why."],
  CPF2499: [40, "&1 is not a message identifier."],
  CPF2111: [40, "Library &1 exists already.", name],
  CPF2407: [40, "There is no message file &1 in library &2.", name, name],
  CPF2419: [40, "Message file &2 in library &3 does not describe &1.", char(7), name, name],
  CPF3C1D: [40, "The length in parameter &1 is not valid.", int4],
  CPF3CF1: [40, "The error code parameter is not valid: it must provide no bytes, or at least 8."],
  CPF9801: [40, "There is no object &2 of type &1 in library &3.", char(7), name, name],
  CPF9802: [40, "You are not authorized to object &2 of type &1 in library &3.", char(7), name, name],
  CPF9810: [40, "There is no library &1.", name],
  CPF9820: [40, "You are not authorized to library &1.", name],
  CPF9870: [40, "Object &2 of type &1 exists already in library &3.", char(7), name, name],
  CPF9897: [40, "&1", char(512)],
  CPF9898: [40, "&1.", char(512)],
  CPFB9C0: [40, "The PASE program &1 could not be loaded. The message before this one says why."],
  CPFB9C3: [40, "&1 cannot be the PASE CCSID: it must be 1208 or an ASCII one."],
  CPFB9C5: [40, "QP2SHELL needs the path of a program."],
  CPFB9C6: [40, "PASE was ended by signal &1, error code &2.", int4, int4],
  CPFB9C7: [40, "PASE is running in this job already."],
  CPFB9C8: [40, "Descriptors 0, 1 and 2 must be open before PASE starts."],
  CPFB9C9: [40, "This job has a terminal session already."],
  CPFB9CA: [40, "The job of the terminal session failed."],
  CPFB9CB: [40, "The second argument of Qp2RunPase must be a null pointer."],
  CPF9999: [40, "Function check: &2 did not handle &1.", char(7), name],
};
