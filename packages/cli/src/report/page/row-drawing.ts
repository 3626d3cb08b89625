/** One row of the sequence diagram. */
import { LANES, type Lane, type Row, type Shape } from "../data.ts";
import { type Child, element, having, styled } from "./dom.ts";
import type { Fold } from "./folding.ts";
import { count, counted } from "./wording.ts";

/** Where a lane's line is, as a share of the diagram's width. */
export const placeOf = (lane: Lane): number => (LANES.indexOf(lane) + 0.3) / (LANES.length - 0.4);

function bars(lanes: number, extent = ""): HTMLElement[] {
  const busy = LANES.filter((_, index) => lanes & (1 << index));
  return busy.map((lane) => styled(element(`i.bar.${lane}.${extent}`), { at: placeOf(lane) }));
}

function arrow(from: Lane, to: Lane, classes: string): HTMLElement {
  const [start, end] = [placeOf(from), placeOf(to)];
  const direction = start === end ? "loop" : start < end ? "rightward" : "leftward";
  return styled(element(`i.arrow.${direction}.${classes}`), { at: Math.min(start, end), span: Math.abs(end - start) });
}

/** It begins at a lane's line, and moves to the left if it needs the room. */
function label(at: number, classes: string, ...children: Child[]): HTMLElement {
  const text = element(`span.text.${classes}`, ...children);
  return styled(element("div.label", element("i"), having(text, { title: text.textContent ?? "" })), { at });
}

function argumentsOf({ parameters, to }: Shape, [values, , , , , detail]: Row): string {
  const shown = parameters.map((name, index) => detail?.outputs?.[name] ?? values[index]);
  return shown.map((value, index) => (to === "ile" ? `${parameters[index]}=${value}` : value)).join(", ");
}

/** `row` is undefined while its text is being unpacked. */
export function drawRow(shape: Shape, row: Row | undefined): HTMLElement[] {
  const { form, name, from, to, busyLanes, isFailure } = shape;
  const failure = isFailure ? "failure" : "";
  const ending = element(`span.ending.${failure}`, row?.[1] ?? "");
  const left = Math.min(placeOf(from), placeOf(to));
  const own = 1 << LANES.indexOf(to);
  switch (form) {
    case "notice":
      return [...bars(busyLanes), label(left, `notice.${to}.${failure}`, element("span.arguments", row?.[1] ?? name))];
    case "close": {
      const outputs = Object.entries(row?.[5]?.outputs ?? {}).map(([key, value]) => ` ${key}=${value}`);
      const text = label(left, "returning", element("b", name), element("span.arguments", outputs.join(",")), ending);
      return [...bars(busyLanes), ...bars(own, "upper"), arrow(to, from, `dashed.${to}.${failure}`), text];
    }
    default: {
      const listed = element("span.arguments", `(${row ? argumentsOf(shape, row) : "…"})`);
      const bar = bars(own, form === "open" ? "lower" : "brief");
      return [...bars(busyLanes), ...bar, arrow(from, to, to), label(left, to, element("b", name), listed, ending)];
    }
  }
}

export function drawFold({ period, turns }: Fold, { busyLanes }: Shape): HTMLElement[] {
  const what = period === 1 ? "the row above" : `the ${count(period)} rows above`;
  return [
    ...bars(busyLanes),
    element("span.folded", `↻ ${counted(turns, "more turn")} like ${what}. Click to unfold.`),
  ];
}
