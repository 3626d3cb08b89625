/** The programs that run PASE programs: QP2SHELL, QP2SHELL2 and QP2TERM. */
import { UTF8_CCSID } from "@pase/ccsid";
import { OPEN_MAX, shellStatus, type Thread } from "@pase/kernel";
import {
  type Call,
  cString,
  escapeMessage,
  type Task as IleTask,
  input,
  type Job,
  NEW_GROUP,
  program,
  rest,
} from "@pase/runtime";
import { Bridge } from "../bridge.ts";
import { present } from "../jobs/commands.ts";
import { spawnJob } from "../jobs/hosting.ts";
import { PaseSide } from "../jobs/pase-side.ts";
import { requireThread, runPase } from "./running.ts";

const LOGIN_SHELL = "/QOpenSys/usr/bin/-sh";
const PREFIX = "PASE_";
const DEFAULTS = {
  PASE_PATH: "/QOpenSys/usr/bin:/usr/ccs/bin:/QOpenSys/usr/bin/X11:/usr/sbin:.:/usr/bin",
  PASE_LOCPATH: "/usr/lib/nls/msg/%L/%N:/usr/lib/nls/msg/%L/%N.cat",
  PASE_LC__FASTMSG: "true",
  QIBM_IFS_OPEN_MAX: "66000",
};
const LATIN_1 = 819;
/** The languages of PASE's locales, by the first two letters of a LANGID where those are not the same. */
const LANGUAGES: Readonly<Record<string, string>> = {
  ...{ EN: "en", DE: "de", FR: "fr", ES: "es", IT: "it", NL: "nl", PT: "pt", DA: "da", FI: "fi", NO: "no", SV: "sv" },
  ...{ IS: "is", CA: "ca", CS: "cs", HU: "hu", PL: "pl", RO: "ro", RU: "ru", SK: "sk", SL: "sl", HR: "hr", BG: "bg" },
  ...{ EL: "el", TR: "tr", AR: "ar", HE: "he", TH: "th", JP: "ja", KO: "ko", CH: "zh" },
};

function defaultLocale(job: Job, ccsid: number): [name: string, ccsid: number] {
  const language = LANGUAGES[job.attribute("LANGID").slice(0, 2)];
  const name = `${language}_${job.attribute("CNTRYID")}`;
  if (!language) return ["POSIX", LATIN_1];
  return [ccsid === UTF8_CCSID ? name.toUpperCase() : name, ccsid];
}

/** A TZ for the job's present offset, whose sign is the reverse of the usual one. */
function timeZone({ system }: Job): string {
  const west = -system.utcOffset(system.now());
  const time = `${Math.trunc(Math.abs(west) / 60)}:${String(Math.abs(west) % 60).padStart(2, "0")}`;
  return west === 0 ? "UTC0" : `LCL${west < 0 ? "-" : ""}${time}`;
}

function setDefaults(job: Job, { kernel, process }: Thread): void {
  const { environment } = job;
  const login = environment.get("LOGIN") ?? job.user;
  const profile = job.system.qsys.find(login.toUpperCase(), "*USRPRF");
  const home = profile && job.isAuthorized(profile, "*USE") ? profile.content.homeDirectory : "";
  for (const [name, value] of Object.entries({ LOGIN: login, HOME: home, ...DEFAULTS, PASE_TZ: timeZone(job) })) {
    if (!environment.has(name)) environment.set(name, value);
  }
  if (!environment.has("PASE_LANG") || !environment.has("QIBM_PASE_CCSID")) {
    const [locale, ccsid] = defaultLocale(job, Bridge.of(kernel).ccsid);
    environment.set("PASE_LANG", locale).set("QIBM_PASE_CCSID", String(ccsid));
  }
  const wanted = Number(environment.get("QIBM_IFS_OPEN_MAX"));
  const { hard } = process.limits.get("NOFILE");
  if (wanted >= 1) process.limits.set("NOFILE", { soft: Math.min(Math.floor(wanted), hard, OPEN_MAX), hard }, true);
  environment.set("QIBM_IFS_OPEN_MAX", String(process.limits.get("NOFILE").soft));
}

/** A job's variables as a PASE program gets them: PASE_X stands for X, unless X has that prefix itself. */
export function paseEnvironment({ environment }: Job): Map<string, string> {
  const variables = new Map(environment);
  for (const [name, value] of environment) {
    const plain = name.slice(PREFIX.length);
    if (name.startsWith(PREFIX) && plain !== "" && !plain.startsWith(PREFIX)) variables.set(plain, value);
  }
  return variables;
}

const WORDS = { words: rest(input(cString())) };

function* runShell({ words }: { words: string[] }, call: Call): IleTask<undefined> {
  const { job } = call;
  if (!words[0]) throw escapeMessage("CPFB9C5");
  if (PaseSide.of(job).program) throw escapeMessage("CPFB9C7");
  const path = words[0].replace(/(^|\/)-([^/]*)$/, "$1$2");
  if (path !== words[0]) job.environment.set("PASE_SHELL", path);
  setDefaults(job, requireThread(call));
  const environment = Array.from(paseEnvironment(job), ([name, value]) => `${name}=${value}`);
  const status = yield* runPase(call, {
    path,
    ccsid: Number(job.environment.get("QIBM_PASE_CCSID")),
    argv: words,
    environment,
  });
  job.userReturnCode = status ? shellStatus(status) : 0;
  if (status?.kind === "killed") throw escapeMessage("CPFB9C6", status.signal, 1);
}

export const QP2SHELL = program(WORDS, runShell, {
  activationGroup: NEW_GROUP,
  summary: "Runs a PASE program in this job, in a new activation group.",
});

export const QP2SHELL2 = program(WORDS, runShell, { summary: "As QP2SHELL, in the caller's activation group." });

const TERMINAL_DEFAULTS = { COLUMNS: "80", ROWS: "24" };
const SHOWS_FAILURE = { messagesOnSuccess: false, messagesOnFailure: true, showsSpooledFiles: false };

export const QP2TERM = program(
  WORDS,
  function* ({ words }, call) {
    const side = PaseSide.of(call.job);
    if (side.hasTerminalSession) throw escapeMessage("CPFB9C9");
    let succeeded = false;
    side.hasTerminalSession = true;
    try {
      yield* spawnJob(requireThread(call), "QP0ZSPWP", function* (entry) {
        const { job, thread } = entry;
        const { environment } = job;
        const size = thread.process.files.controllingTerminal()?.size();
        const dimensions = size?.columns
          ? { COLUMNS: String(size.columns), ROWS: String(size.rows) }
          : TERMINAL_DEFAULTS;
        for (const [name, value] of Object.entries(dimensions))
          if (!environment.has(name)) environment.set(name, value);
        environment.set("QIBM_USE_DESCRIPTOR_STDIO", "I").set("QIBM_PASE_DESCRIPTOR_STDIO", "T");
        PaseSide.of(job).isOnTerminal = true;
        const failure = yield* entry.monitor(
          entry.invoke("QSYS/QP2SHELL", { words: words.length > 0 ? words : [LOGIN_SHELL] }),
        );
        yield* present(
          thread,
          { messages: [...job.log].filter(({ queue }) => queue === entry), failure, spooledFiles: [] },
          SHOWS_FAILURE,
        );
        succeeded = !failure;
        call.job.userReturnCode = job.userReturnCode;
        return job.userReturnCode;
      });
    } finally {
      side.hasTerminalSession = false;
    }
    if (!succeeded) throw escapeMessage("CPFB9CA");
  },
  { summary: "Runs a PASE program, by default the shell, on the terminal in a new job." },
);
