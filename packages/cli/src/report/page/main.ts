// The script of the report's page.
import type { RunData } from "../data.ts";
import { Calls } from "./calls.ts";
import { element, having } from "./dom.ts";
import { jobLogSection } from "./job-log.ts";
import { memorySection } from "./memory.ts";
import { Rows } from "./rows.ts";
import { timeSection, totalTime } from "./time.ts";
import { counted, duration } from "./wording.ts";

function header(run: RunData, sections: readonly HTMLElement[]): HTMLElement {
  const { command, ending, succeeded, processes, ccsids, times } = run;
  const facts = [
    duration(totalTime(times)),
    counted(times.calls, "call"),
    counted(processes, "process", "processes"),
    `PASE CCSID ${ccsids.pase}`,
    `job CCSID ${ccsids.job}`,
  ];
  const links = sections.map(({ id, firstChild }) =>
    having(element("a", firstChild?.textContent ?? id), { href: `#${id}` }),
  );
  return element(
    "header",
    element("h1", element("span.brand", "pase"), having(element("code", command), { title: command })),
    element(
      "p.facts",
      element(`span.verdict.${succeeded ? "" : "failure"}`, ending),
      ...facts.map((fact) => element("span", fact)),
    ),
    element("nav", ...links),
  );
}

async function main(): Promise<void> {
  const run: RunData = JSON.parse(document.getElementById("run")?.textContent ?? "");
  const calls = new Calls(run, await Rows.of(run.rows));
  const find = (name: string): void => {
    calls.element.scrollIntoView();
    void calls.find(name);
  };
  const sections = [calls.element, memorySection(run), jobLogSection(run), timeSection(run.times, find)];
  const diagnostics = run.diagnostics.map((text) => element("pre.diagnostic", text));
  document.title = `${run.command} · pase report`;
  document.body.append(header(run, sections), element("main", ...diagnostics, ...sections));
  await calls.start();
}

main().catch((error) => document.body.append(element("pre.diagnostic", `This report cannot be shown: ${error}`)));
