import { program } from "../calls/declarations.ts";
import { errorCode } from "../calls/error-code.ts";
import { inout, input, output } from "../calls/parameters.ts";
import { char } from "../data/text.ts";
import { int4, storage } from "../data/types.ts";
import { EscapeMessage, escapeMessage } from "../messages/escape.ts";
import { type MessageTable, messageFile } from "../messages/files.ts";
import type { Declarations } from "../objects/libraries.ts";
import { splitRecords } from "./records.ts";
import { BuildSpace } from "./space.ts";

const buildSpace = () => new BuildSpace();

const notes = (summary: string, ...conditions: string[]) => ({
  summary,
  conditions: [...conditions, "CPF3CF1"],
  absent: {
    CPF3C90: "storing into a constant is a machine exception here",
    CPF9872: "these APIs call no other program",
  },
});

const QLYGETS = program(
  { status: output(char(10)), errorCode },
  (_, { job }) => ({ status: job.local(buildSpace).status }),
  notes("The status of the job's build information: *NONE, *READY or *COMPLETE"),
);

const QLYSETS = program(
  { status: input(char(10)), errorCode },
  ({ status }, { job }) => {
    if (status === "*READY") job.local(buildSpace).initialize();
    else if (status === "*COMPLETE") job.local(buildSpace).status = status;
    else throw escapeMessage("LIB9001", status);
  },
  notes("Empties the build information (*READY), or marks it as processed (*COMPLETE)", "LIB9001"),
);

const QLYWRTBI = program(
  { buffer: input(storage), length: input(int4), errorCode },
  ({ buffer, length }, { job }) => {
    const space = job.local(buildSpace);
    space.checkExists();
    if (length <= 0 || !space.hasRoomFor(length)) throw escapeMessage("LIB9002", length);
    space.write(splitRecords(buffer.read(length), job.defaultCcsid));
  },
  notes("Adds records to the build information", "LIB9002", "LIB9003", "LIB9004", "LIB9008", "LIB9009"),
);

const MOST_RECORDS = new Map([
  ["*SINGLE", 1],
  ["*MULTIPLE", Infinity],
]);

function readRecords(space: BuildSpace, room: number, mode: string): Uint8Array[] {
  const most = MOST_RECORDS.get(mode);
  if (room <= 0) throw escapeMessage("LIB9005", room);
  if (!most) throw escapeMessage("LIB9006", mode);
  space.checkExists();
  return space.read(room, most);
}

const QLYRDBI = program(
  {
    buffer: inout(storage),
    room: input(int4),
    mode: input(char(10)),
    length: output(int4),
    count: output(int4),
    errorCode,
  },
  ({ buffer, room, mode }, { job }) => {
    try {
      const records = readRecords(job.local(buildSpace), room, mode);
      let length = 0;
      for (const record of records) {
        buffer.plus(length).write(record);
        length += record.length;
      }
      return { length, count: records.length };
    } catch (error) {
      if (error instanceof EscapeMessage) error.outputs = { length: 0, count: 0 };
      throw error;
    }
  },
  notes(
    "Reads the next record (*SINGLE), or as many as fit (*MULTIPLE)",
    "LIB9005",
    "LIB9006",
    "LIB9007",
    "LIB9009",
    "LIB9010",
    "LIB9011",
  ),
);

export const QLY_PROGRAMS = { QLYGETS, QLYSETS, QLYWRTBI, QLYRDBI };

export const QLY_MESSAGES: MessageTable = {
  LIB9001: [40, "The status &1 is neither *READY nor *COMPLETE."],
  LIB9002: [40, "&1 is not the length of a buffer of whole records that the space has room for."],
  LIB9003: [40, "The buffer length &1 ends inside a record."],
  LIB9004: [40, "A record of type &1 cannot be written at this point."],
  LIB9005: [40, "The maximum size &1 is not positive."],
  LIB9006: [40, "The read mode &1 is neither *SINGLE nor *MULTIPLE."],
  LIB9007: [40, "The next record does not fit in &1 bytes."],
  LIB9008: [40, "There is no record type '&1'."],
  LIB9009: [40, "The job has no build information space: call QLYSETS with *READY."],
  LIB9010: [40, "The build information space holds no records."],
  LIB9011: [40, "The build information does not finish with an end record."],
};

export const QLY_OBJECTS: Declarations = { ...QLY_PROGRAMS, QLIBMMSG: messageFile(QLY_MESSAGES) };
