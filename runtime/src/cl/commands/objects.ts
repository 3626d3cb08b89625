import type { Job } from "../../jobs/job.ts";
import { escapeMessage } from "../../messages/escape.ts";
import { DataQueue, LONGEST_ENTRY } from "../../objects/data-queues.ts";
import { AUTHORITIES, type ObjectType } from "../../objects/objects.ts";
import { command } from "../command.ts";
import { choice, elements, integer, listOf, matching, name, qualified, text } from "../keywords.ts";
import { attributesOf, CREATION, complete, deletion, OUTPUT, table, yesOrNo } from "./common.ts";

/** A type that the model lacks is accepted, and no object has it. */
const OBJTYPE = matching(/^\*[A-Z\d]{2,6}$/, "an object type");

export const CHKOBJ = command(
  "Check that an object exists, and that it may be used",
  2,
  { OBJ: qualified(), OBJTYPE, AUT: choice("*USE", "*CHANGE", "*ALL").default("*NONE") },
  ({ OBJ, OBJTYPE, AUT }, { job }) => {
    if (OBJTYPE === "*LIB" && OBJ.name === "QTEMP") return;
    job.resolve(OBJ, OBJTYPE as ObjectType, AUT === "*NONE" ? "*EXCLUDE" : AUT);
  },
);

function expectUser(job: Job, user: string): string {
  if (!job.system.qsys.find(user, "*USRPRF")) throw escapeMessage("CPF2204", user);
  return user;
}

export const GRTOBJAUT = command(
  "Set the authority that users have to an object",
  4,
  { OBJ: qualified(), OBJTYPE, USER: listOf(name.or("*PUBLIC"), 50), AUT: choice(...AUTHORITIES).default("*CHANGE") },
  ({ OBJ, OBJTYPE, USER, AUT }, { job }) => {
    const object = job.resolve(OBJ, OBJTYPE as ObjectType, "*ALL");
    for (const user of USER) {
      if (user === "*PUBLIC") object.publicAuthority = AUT;
      else object.privateAuthorities.set(expectUser(job, user), AUT);
    }
  },
);

export const CHGOBJOWN = command(
  "Give an object to another owner",
  3,
  { OBJ: qualified(), OBJTYPE, NEWOWN: name },
  ({ OBJ, OBJTYPE, NEWOWN }, { job }) => {
    job.resolve(OBJ, OBJTYPE as ObjectType, "*ALL").owner = expectUser(job, NEWOWN);
  },
);

export const CRTUSRPRF = command(
  "Create a user profile",
  1,
  { USRPRF: name, TEXT: CREATION.TEXT },
  ({ USRPRF, TEXT }, { job }) => {
    if (job.system.qsys.find(USRPRF, "*USRPRF")) throw escapeMessage("CPF2214", USRPRF);
    job.system.createUser(USRPRF).text = TEXT === "*BLANK" ? "" : TEXT;
  },
);

const ENTRY_COUNT = integer(1, 2 ** 31 - 1);

export const CRTDTAQ = command(
  "Create a data queue",
  2,
  {
    DTAQ: qualified("*CURLIB"),
    MAXLEN: integer(1, LONGEST_ENTRY),
    TYPE: choice("*STD").default("*STD"),
    FORCE: yesOrNo.default("*NO"),
    SEQ: choice("*FIFO", "*LIFO", "*KEYED").default("*FIFO"),
    KEYLEN: integer(1, 256).default(0),
    SENDERID: yesOrNo.default("*NO"),
    SIZE: elements(ENTRY_COUNT.or("*MAX2GB").default("*MAX16MB"), ENTRY_COUNT.default(16)).default(undefined),
    AUTORCL: yesOrNo.default("*NO"),
    ...CREATION,
  },
  (values, call) => {
    const { DTAQ, MAXLEN, SEQ, KEYLEN, SENDERID, SIZE } = values;
    if ((SEQ === "*KEYED") !== KEYLEN > 0) {
      call.send(
        "*DIAG",
        KEYLEN > 0
          ? { id: "CPD0084", data: [KEYLEN, "KEYLEN", "a value only with SEQ(*KEYED)"] }
          : { id: "CPD0071", data: ["KEYLEN"] },
      );
      throw escapeMessage("CPF0001", "CRTDTAQ");
    }
    const queue = new DataQueue({
      maximumLength: MAXLEN,
      sequence: SEQ,
      keyLength: KEYLEN,
      keepsSender: SENDERID === "*YES",
      mostEntries: typeof SIZE?.[0] === "number" ? SIZE[0] : undefined,
    });
    const object = call.job.create(DTAQ, "*DTAQ", queue, attributesOf(values));
    complete(call, "CPC9801", "*DTAQ", object.name, object.library.name);
  },
);

export const DLTDTAQ = deletion("*DTAQ", "a data queue");
export const DLTUSRSPC = deletion("*USRSPC", "a user space");
export const DLTPGM = deletion("*PGM", "a program");
export const DLTSRVPGM = deletion("*SRVPGM", "a service program");

const LONGEST_PATH = 5000;

export const DSPATR = command(
  "Show the attributes of a stream file, its CCSID among them",
  2,
  { OBJ: text(LONGEST_PATH), OUTPUT },
  ({ OBJ }, { job }) => {
    const status = statusOf(job, OBJ);
    if (!status) throw escapeMessage("CPFA0A9", OBJ);
    job.print(
      "QSYSPRT",
      table([
        ["Object", OBJ],
        ["Type", status.isDirectory ? "DIR" : "STMF"],
        ["CCSID", status.ccsid],
        ["Size", status.size],
      ]),
    );
  },
);

function statusOf(job: Job, path: string) {
  try {
    return job.streamFiles?.status(path);
  } catch (error) {
    if (error instanceof Error && "code" in error) return undefined;
    throw error;
  }
}
