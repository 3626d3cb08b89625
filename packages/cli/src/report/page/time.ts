/** Where the time went. */
import type { Activity, FunctionTime, Times } from "../data.ts";
import { element, growingTable, having, section, styled } from "./dom.ts";
import { count, counted, duration, LANE_NAMES, percent } from "./wording.ts";

const ROWS_AT_FIRST = 12;
/** Fewer than this would mislead. */
const FEWEST_SAMPLES = 10;

const ACTIVITIES: Readonly<Record<Exclude<Activity, "recording">, string>> = {
  ...LANE_NAMES,
  program: "The program's own code",
  translating: "Translating it",
  builtIn: "Loading, and built-in programs",
  waiting: "Waiting",
};

/** Without the time that recording took. */
export const totalTime = ({ activities }: Times): number =>
  Object.keys(ACTIVITIES).reduce((sum, name) => sum + activities[name as Activity], 0);

const meter = (classes: string, share: number): HTMLElement =>
  element("td.meter", styled(element(`i.${classes}`), { span: share || 0 }));

function breakdown(times: Times): HTMLElement {
  const total = totalTime(times);
  const parts = Object.entries(ACTIVITIES)
    .map(([activity, name]) => ({ activity, name, time: times.activities[activity as Activity] }))
    .filter(({ time }) => time > 0);
  const bar = parts.map(({ activity, name, time }) =>
    having(styled(element(`i.${activity}`), { span: time / total }), { title: name }),
  );
  const legend = parts.map(({ activity, name, time }) =>
    element(
      "li",
      element(`span.swatch.${activity}`),
      name,
      element("b", duration(time)),
      element("span.faint", percent(time, total)),
    ),
  );
  return element("div.card.padded", element("div.breakdown", ...bar), element("ul.legend", ...legend));
}

export function timeSection(times: Times, find: (name: string) => void): HTMLElement {
  const { functions, sampled, samples, activities } = times;
  const called = ({ name, lane, calls, failures, time }: FunctionTime): HTMLElement =>
    element(
      "tr",
      element(
        "td",
        element(`span.swatch.${lane}`),
        having(element("button.link", name), { onclick: () => find(name) }),
      ),
      element("td.number", count(calls)),
      element("td.number.failure", failures > 0 && count(failures)),
      element("td.number", duration(time)),
      meter(lane, time / functions[0].time),
    );
  const sampledTime = sampled.reduce((sum, { time }) => sum + time, 0);
  const own = ({ name, time }: Times["sampled"][number]): HTMLElement =>
    element(
      "tr",
      element("td", element("code", name)),
      element("td.number", percent(time, sampledTime)),
      meter("program", time / sampled[0].time),
    );
  return section(
    "time",
    "Where the time went",
    `Real time in this emulator, which says nothing of an IBM i. Recording took another ${duration(activities.recording)}.`,
    breakdown(times),
    element(
      "div.pair",
      functions.length > 0 &&
        element(
          "div.card",
          growingTable(["Function called", "#Calls", "#Failed", "#Own time", ""], functions, ROWS_AT_FIRST, called),
        ),
      samples >= FEWEST_SAMPLES &&
        element(
          "div.card",
          growingTable(
            [`The program's own functions (${counted(samples, "sample")})`, "#Share", ""],
            sampled,
            ROWS_AT_FIRST,
            own,
          ),
        ),
    ),
  );
}
