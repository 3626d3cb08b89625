import { BINARY_CCSID } from "@pase/ccsid";
import { EndReason } from "../../calls/activation.ts";
import { WaitQueue, waitUntil } from "../../calls/tasks.ts";
import { isJobCcsid, type Job } from "../../jobs/job.ts";
import { type JobAttribute, SYSTEM_VALUES, timeParts } from "../../jobs/system-values.ts";
import { escapeMessage } from "../../messages/escape.ts";
import { listMessages } from "../../messages/listing.ts";
import { command } from "../command.ts";
import { choice, elements, integer, matching, name, text } from "../keywords.ts";
import { complete, JOB_CCSID, OUTPUT, table, yesOrNo } from "./common.ts";

const JOB = text(28).default("*");

/** `*`, or NAME, USER/NAME or NUMBER/USER/NAME. */
function findJob(own: Job, given: string): Job {
  const job =
    given === "*" ? own : [...own.system.jobs].find(({ qualifiedName }) => `/${qualifiedName}`.endsWith(`/${given}`));
  if (!job) throw escapeMessage("CPF1070", given);
  return job;
}

const ATTRIBUTES: Record<JobAttribute, string> = {
  LANGID: "Language",
  CNTRYID: "Country or region",
  DATFMT: "Date format",
  DATSEP: "Date separator",
  TIMSEP: "Time separator",
  DECFMT: "Decimal format",
};

export const DSPJOB = command(
  "Show a job's attributes, call stack or activation groups",
  2,
  { JOB, OUTPUT, OPTION: choice("*STSA", "*DFNA", "*LIBL", "*PGMSTK", "*ACTGRP").default("*ALL") },
  ({ JOB, OPTION }, call) => {
    const job = findJob(call.job, JOB);
    const { year, mm, dd, hhmmss } = timeParts(job.system, job.started);
    const sections: Record<Exclude<typeof OPTION, "*ALL">, (string | number)[][]> = {
      "*STSA": [
        ["Status", "ACTIVE"],
        ["Started", `${year}-${mm}-${dd} ${hhmmss.replace(/\B(?=(..)+$)/g, ":")}`],
      ],
      "*DFNA": [
        ["CCSID", job.ccsid],
        ["Default CCSID", job.defaultCcsid],
        ...Object.entries(ATTRIBUTES).map(([key, label]) => [label, job.attribute(key as JobAttribute)]),
        ["Message logging", job.settings.logging],
        ["Switches", job.settings.switches],
      ],
      "*LIBL": [["Library list", job.libraryList.join(" ")]],
      "*PGMSTK":
        job === call.job
          ? [
              [
                "Call stack",
                [...call.stack()]
                  .reverse()
                  .map((entry) => entry.programName)
                  .join(" > "),
              ],
            ]
          : [],
      "*ACTGRP": [...job.groups].map((group) => [
        "Activation group",
        [group.name, ...[...group.activations.keys()].map((program) => program.qualifiedName)].join(" "),
      ]),
    };
    const rows = OPTION === "*ALL" ? Object.values(sections).flat() : sections[OPTION];
    call.job.print("QPDSPJOB", table([["Job", job.name], ["User", job.user], ["Number", job.number], ...rows]));
  },
);

export const DSPJOBLOG = command("Show a job's log", 2, { JOB, OUTPUT }, ({ JOB }, call) => {
  const job = findJob(call.job, JOB);
  call.job.print("QPJOBLOG", [`Job log of ${job.qualifiedName}`, ...listMessages(job.log)]);
});

const setting = (pattern: RegExp, accepts: string) => matching(pattern, accepts).or("*SYSVAL").default("*SAME");

export const CHGJOB = command(
  "Change a job's attributes. Those from RUNPTY on are recorded, and have no effect: every message is logged",
  1,
  {
    JOB,
    CCSID: integer(1, BINARY_CCSID).or("*HEX", "*SYSVAL").default("*SAME"),
    LANGID: setting(/^[A-Z]{3}$/, "three letters"),
    CNTRYID: setting(/^[A-Z]{2}$/, "two letters"),
    DATFMT: setting(/^\*(MDY|DMY|YMD|JUL)$/, "*MDY, *DMY, *YMD, *JUL"),
    DATSEP: setting(/^([/.,\- ]|\*BLANK)$/, "one of / . , - or *BLANK"),
    TIMSEP: setting(/^([:., ]|\*BLANK)$/, "one of : . , or *BLANK"),
    DECFMT: setting(/^([IJ]|\*BLANK)$/, "I, J, *BLANK"),
    RUNPTY: integer(1, 99).default("*SAME"),
    SWS: matching(/^[01X]{8}$/, "eight of 0, 1 and X").default("*SAME"),
    INQMSGRPY: choice("*RQD", "*DFT", "*SYSRPYL").default("*SAME"),
    LOGCLPGM: yesOrNo.default("*SAME"),
    LOG: elements(
      integer(0, 4).default("*SAME"),
      integer(0, 99).default("*SAME"),
      choice("*MSG", "*SECLVL", "*NOLIST").default("*SAME"),
    ).default(undefined),
  },
  (values, call) => {
    const job = findJob(call.job, values.JOB);
    const { CCSID } = values;
    if (typeof CCSID === "number" && !isJobCcsid(CCSID)) throw escapeMessage("CPF1854", CCSID);
    if (CCSID !== "*SAME") job.ccsid = CCSID === "*HEX" ? BINARY_CCSID : CCSID === "*SYSVAL" ? job.system.ccsid : CCSID;
    for (const key of Object.keys(ATTRIBUTES) as JobAttribute[]) {
      if (values[key] === "*SYSVAL") job.attributes.delete(key);
      else if (values[key] !== "*SAME") job.attributes.set(key, values[key].replace("*BLANK", " ").replace("*", ""));
    }
    const { settings } = job;
    const { RUNPTY, SWS, INQMSGRPY, LOGCLPGM, LOG } = values;
    if (RUNPTY !== "*SAME") settings.priority = RUNPTY;
    if (SWS !== "*SAME") settings.switches = SWS.replaceAll("X", (_, index) => settings.switches[index]);
    if (INQMSGRPY !== "*SAME") settings.inquiryReply = INQMSGRPY;
    if (LOGCLPGM !== "*SAME") settings.logsClPrograms = LOGCLPGM;
    if (LOG)
      settings.logging = settings.logging
        .split(" ")
        .map((old, index) => (LOG[index] === "*SAME" ? old : LOG[index]))
        .join(" ");
  },
);

export const DLYJOB = command("Wait for so many seconds", 1, { DLY: integer(1, 999_999) }, function* ({ DLY }) {
  yield* waitUntil(new WaitQueue(), () => false, DLY * 1000);
});

export const DSPSYSVAL = command("Show a system value", 2, { SYSVAL: name, OUTPUT }, ({ SYSVAL }, { job }) => {
  if (!Object.hasOwn(SYSTEM_VALUES, SYSVAL)) throw escapeMessage("CPF1028", SYSVAL);
  job.print(
    "QPDSPSVL",
    table([
      ["System value", SYSVAL],
      ["Description", SYSTEM_VALUES[SYSVAL].summary],
      ["Value", job.system.value(SYSVAL)],
    ]),
  );
});

export const CHGSYSVAL = command(
  "Change a system value",
  2,
  { SYSVAL: name, VALUE: text(256) },
  ({ SYSVAL, VALUE }, { job }) => {
    const accepts = SYSTEM_VALUES[SYSVAL]?.accepts;
    if (!accepts) throw escapeMessage("CPF1028", SYSVAL);
    if (!accepts.test(VALUE)) throw escapeMessage("CPF1058", VALUE, SYSVAL);
    job.system.changedValues.set(SYSVAL, VALUE);
  },
);

export const RCLACTGRP = command(
  "End activation groups that are not in use",
  2,
  { ACTGRP: name.or("*ELIGIBLE"), OPTION: choice("*NORMAL", "*ABNORMAL").default("*NORMAL") },
  function* ({ ACTGRP, OPTION }, call) {
    const inUse = new Set([...call.stack()].map((entry) => entry.group));
    const named = [...call.job.groups].filter(
      (group) => !group.isDefault && (ACTGRP === "*ELIGIBLE" || group.name === ACTGRP),
    );
    const idle = named.filter((group) => group.entries === 0 && group.state === "active" && !inUse.has(group));
    if (ACTGRP !== "*ELIGIBLE" && idle.length === 0)
      throw escapeMessage(named.length === 0 ? "CPF1653" : "CPF1654", ACTGRP);
    for (const group of idle)
      yield* group.end(EndReason.reclaimed + (OPTION === "*ABNORMAL" ? EndReason.abnormal : 0), call);
  },
);

const ENVVAR = text(128);
const VALUE = text(1024).or("*NULL");
const LEVEL = choice("*JOB", "*SYS").default("*JOB");

function environmentAt(job: Job, level: "*JOB" | "*SYS", variable: string, mustExist: boolean): Map<string, string> {
  const { environment } = level === "*SYS" ? job.system : job;
  if (!/^[^\s=]+$/.test(variable)) throw escapeMessage("CPFA982", variable);
  if (mustExist && !environment.has(variable)) throw escapeMessage("CPFA981", variable);
  return environment;
}

export const ADDENVVAR = command(
  "Add an ILE environment variable",
  2,
  { ENVVAR, VALUE: VALUE.default("*NULL"), CCSID: JOB_CCSID, LEVEL, REPLACE: yesOrNo.default("*NO") },
  ({ ENVVAR, VALUE, LEVEL, REPLACE }, call) => {
    const environment = environmentAt(call.job, LEVEL, ENVVAR, false);
    if (REPLACE === "*NO" && environment.has(ENVVAR)) throw escapeMessage("CPFA980", ENVVAR);
    environment.set(ENVVAR, VALUE === "*NULL" ? "" : VALUE);
    complete(call, "CPCA980");
  },
);

export const CHGENVVAR = command(
  "Change an ILE environment variable",
  2,
  { ENVVAR, VALUE: VALUE.default("*SAME"), CCSID: JOB_CCSID.or("*SAME"), LEVEL },
  ({ ENVVAR, VALUE, LEVEL }, call) => {
    const environment = environmentAt(call.job, LEVEL, ENVVAR, true);
    if (VALUE !== "*SAME") environment.set(ENVVAR, VALUE === "*NULL" ? "" : VALUE);
    complete(call, "CPCA981");
  },
);

export const RMVENVVAR = command(
  "Remove ILE environment variables",
  1,
  { ENVVAR: ENVVAR.or("*ALL"), LEVEL },
  ({ ENVVAR, LEVEL }, call) => {
    const environment = environmentAt(call.job, LEVEL, ENVVAR, ENVVAR !== "*ALL");
    if (ENVVAR === "*ALL") environment.clear();
    else environment.delete(ENVVAR);
    complete(call, "CPCA983");
  },
);

export const WRKENVVAR = command("List the ILE environment variables", 1, { LEVEL }, ({ LEVEL }, { job }) => {
  job.print(
    "QSYSPRT",
    Array.from((LEVEL === "*SYS" ? job.system : job).environment, ([key, value]) => `${key}=${value}`),
  );
});
