import type { LogEntry, RunData } from "../data.ts";
import { element, growingTable, section } from "./dom.ts";
import { counted } from "./wording.ts";

const ROWS_AT_FIRST = 50;

export function jobLogSection({ jobLog, moreMessages }: RunData): HTMLElement {
  const hasManyJobs = jobLog.some(({ job }) => job !== jobLog[0].job);
  const rowOf = ({ job, id, type, severity, from, to, text, help }: LogEntry): HTMLElement =>
    element(
      "tr",
      hasManyJobs && element("td.short", element("code", job)),
      element("td.short", element("code", element("b", id))),
      element("td.short", element(`span.type.${type === "*ESCAPE" ? "failure" : ""}`, type)),
      element("td.number", String(severity).padStart(2, "0")),
      element("td.short", element("code", `${from} → ${to}`)),
      element("td.wide", help ? element("details", element("summary", text), element("p.faint", help)) : text),
    );
  const headings = [...(hasManyJobs ? ["Job"] : []), "Id", "Type", "#Severity", "From → to", "Text"];
  const whose = jobLog.length === 0 || hasManyJobs ? "the run's jobs" : `job ${jobLog[0].job}`;
  return section(
    "job-log",
    "Job log",
    `The IBM i messages that were left in the log of ${whose}, oldest first.`,
    moreMessages > 0 && element("p.warning", `${counted(moreMessages, "earlier message")} not shown.`),
    element(
      "div.card",
      jobLog.length > 0
        ? growingTable(headings, jobLog, ROWS_AT_FIRST, rowOf)
        : element("p.empty", "The job log is empty."),
    ),
  );
}
