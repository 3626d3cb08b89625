/** The panel beside the diagram, which shows all that is known of the chosen row. */
import type { Detail, Row, RunData, Shape } from "../data.ts";
import { drawConversion, drawStorage } from "./bytes.ts";
import { type Child, element, having } from "./dom.ts";
import type { Rows } from "./rows.ts";
import { count, duration, LANE_NAMES } from "./wording.ts";

interface Loaded {
  readonly row: number;
  readonly shape: Shape;
  readonly text: Row;
}

/** A call's last row has its outcome, and its bytes. */
async function whole(rows: Rows, row: number): Promise<Loaded> {
  const shape = rows.shape(row);
  const isEnd = ({ form, depth }: Shape): boolean => form === "close" && depth === shape.depth;
  const last = (shape.form === "open" ? rows.find(row, 1, isEnd) : undefined) ?? row;
  return { row, shape: rows.shape(last), text: await rows.load(last) };
}

function enclosing(rows: Rows, row: number): number | undefined {
  const outer = rows.shape(row).depth - 1;
  return outer < 0 ? undefined : rows.find(row, -1, ({ form, depth }) => depth === outer && form !== "notice");
}

/** The two halves of a crossing are shown together: the bridge's call has the list, and ILE's has the parameters. */
function otherHalf(rows: Rows, row: number): number | undefined {
  const { form, from, to, depth } = rows.shape(row);
  if ((from === "bridge" && to === "ile") || (form === "notice" && to === "bridge")) return enclosing(rows, row);
  if (to !== "bridge" || form === "call") return undefined;
  const isBeyond = (shape: Shape): boolean => shape.form !== "notice" && (shape.depth <= depth || shape.to === "ile");
  const inner = rows.find(row, form === "open" ? 1 : -1, isBeyond);
  return inner !== undefined && rows.shape(inner).depth > depth ? inner : undefined;
}

function argumentTable({ shape, text: [values, ending, , , , detail] }: Loaded): HTMLElement {
  const lines = shape.parameters.map((name, index) => {
    const after = detail?.outputs?.[name];
    const before =
      after === undefined ? values[index] : values[index] !== "?" && element("span.faint", `${values[index]} → `);
    return element("tr", element("th", name), element("td", before, after));
  });
  const result = ending === " = ?" ? "it did not return" : ending.replace(/^ (= )?/, "");
  const last =
    result && element("tr.result", element("th", "result"), element(`td.${shape.isFailure ? "failure" : ""}`, result));
  return element("table.values", element("tbody", ...lines, last));
}

function bytesOf(details: readonly Detail[], { codePages }: RunData): Child[] {
  return [
    ...details.map(({ list }) => list && drawStorage(list, codePages)),
    ...details.flatMap(({ conversions = [] }) => conversions.map(drawConversion)),
    ...details.flatMap(({ storage = [] }) => storage.map((each) => drawStorage(each, codePages))),
  ];
}

export async function detailsOf(
  run: RunData,
  rows: Rows,
  row: number,
  select: (row: number) => void,
): Promise<Child[]> {
  const call = await whole(rows, row);
  const half = otherHalf(rows, row);
  const other = half === undefined ? undefined : await whole(rows, half);
  const { shape, text } = call;
  const [, ending, time, length, caller] = text;
  const link = (to: number): HTMLElement =>
    having(element("button.link", rows.shape(to).name), { onclick: () => select(to) });
  const outer = enclosing(rows, row);
  const { pid, id } = rows.data.threads[rows.thread(row)];
  const facts: Child[][] = [
    [`row ${count(rows.ordinal(row))}`],
    rows.data.threads.length > 1 ? [`pid ${pid}, thread ${id}`] : [],
    [`at ${duration(time)}`],
    length === undefined ? [] : [`took ${duration(length)}`],
    caller ? ["from ", element("code", caller)] : [],
    outer === undefined ? [] : ["within ", link(outer)],
    half === undefined || half === outer ? [] : ["calls ", link(half)],
  ];
  const isNotice = shape.form === "notice";
  const route = isNotice ? LANE_NAMES[shape.to] : `${LANE_NAMES[shape.from]} → ${LANE_NAMES[shape.to]}`;
  return [
    element("h3", element("code", shape.name), element(`span.route.${shape.to}`, route)),
    element("p.facts", ...facts.filter((fact) => fact.length > 0).map((fact) => element("span", ...fact))),
    isNotice ? element("p.statement", ending) : argumentTable(call),
    ...bytesOf([text[5] ?? {}, other?.text[5] ?? {}], run),
  ];
}
