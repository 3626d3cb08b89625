/** The section with the sequence diagram: its filters, and the choice of a row. */
import { LANES, type Lane, type RunData, type Shape } from "../data.ts";
import { detailsOf } from "./details.ts";
import { Diagram } from "./diagram.ts";
import { element, having, section } from "./dom.ts";
import { fold, positionOf, rowOfEntry, type View } from "./folding.ts";
import { Overview } from "./overview.ts";
import type { Rows } from "./rows.ts";
import { count, counted, LANE_NAMES } from "./wording.ts";

const TYPING_MILLISECONDS = 200;

const isCrossing = ({ form, to }: Shape): boolean =>
  form !== "notice" && form !== "close" && (to === "bridge" || to === "program");

export class Calls {
  readonly element: HTMLElement;
  readonly #run: RunData;
  readonly #rows: Rows;
  readonly #diagram: Diagram;
  readonly #overview: Overview;
  readonly #details = having(element("aside.details"), { ariaLive: "polite" });
  readonly #status = having(element("span.status"), { role: "status" });
  readonly #search = having(element("input"), {
    type: "search",
    placeholder: "Find a name or a value",
    ariaLabel: "Find",
  });
  readonly #threads = having(element("select"), { ariaLabel: "Thread" });
  readonly #hidden = new Set<Lane>();
  readonly #opened = new Set<number>();
  #folds = true;
  #found: Uint8Array | undefined;
  #view: View = { entries: new Int32Array(0), folds: [] };
  #selected = 0;
  #searches = 0;

  constructor(run: RunData, rows: Rows) {
    this.#run = run;
    this.#rows = rows;
    this.#overview = new Overview(rows, (row) => this.#goNear(row));
    this.#diagram = new Diagram(rows, {
      select: (row) => void this.#select(row),
      unfold: (row) => {
        this.#opened.add(row);
        this.#refresh();
      },
      moved: (first, end) => this.#overview.show(first, end),
    });
    const { gap } = rows.data;
    this.element = section(
      "calls",
      "Calls",
      "Time runs downwards. Choose a row to see its arguments, and for a call across the bridge, its bytes.",
      gap &&
        element(
          "p.warning",
          `This run was too long to keep whole: ${counted(gap.rows, "row")} after row ${count(gap.at)} are left out. The counts and times below include them.`,
        ),
      element(
        "div.calls",
        element("div.card", this.#toolbar(), this.#overview.element, this.#diagram.element),
        this.#details,
      ),
    );
  }

  /** Once it is in the document: opens on the last call of a run that failed, or on the first across the bridge. */
  start(): Promise<void> {
    const rows = this.#rows;
    const search = (passes: (shape: Shape) => boolean, step = 1): number | undefined => {
      const passing = rows.data.shapes.map(passes);
      for (let row = step > 0 ? 0 : rows.length - 1; row >= 0 && row < rows.length; row += step) {
        if (passing[rows.shapeNumber(row)]) return row;
      }
      return undefined;
    };
    const isCall = ({ form }: Shape): boolean => form !== "notice";
    const chosen = this.#run.succeeded
      ? (search((shape) => isCrossing(shape) && shape.form === "open") ?? search(isCrossing) ?? search(isCall))
      : search(isCall, -1);
    this.#overview.paint();
    this.#refresh();
    return this.#select(chosen ?? 0);
  }

  /** Shows only the rows that hold `query`. */
  async find(query: string): Promise<void> {
    const search = ++this.#searches;
    const isStale = (): boolean => search !== this.#searches;
    this.#search.value = query;
    this.#status.textContent = "Searching…";
    const found = query === "" ? undefined : await this.#rows.search(query, isStale);
    if (isStale()) return;
    this.#found = found;
    this.#refresh();
    if (!found) this.#diagram.reveal(this.#selected);
  }

  #toolbar(): HTMLElement {
    let timer: ReturnType<typeof setTimeout> | undefined;
    this.#search.oninput = () => {
      clearTimeout(timer);
      timer = setTimeout(() => void this.find(this.#search.value), TYPING_MILLISECONDS);
    };
    const { threads, shapes } = this.#rows.data;
    this.#threads.append(...["All threads", ...this.#rows.threadNames].map((name) => element("option", name)));
    this.#threads.onchange = () => this.#refresh();
    const toggle = (classes: string, text: string, change: (isOn: boolean) => unknown): HTMLElement => {
      const box = having(element("input"), { type: "checkbox", checked: true });
      box.onchange = () => {
        change(box.checked);
        this.#opened.clear();
        this.#refresh();
      };
      return element(`label.toggle.${classes}`, box, text);
    };
    const lanes = LANES.slice(1).map((lane) =>
      toggle(lane, LANE_NAMES[lane], (isOn) => (isOn ? this.#hidden.delete(lane) : this.#hidden.add(lane))),
    );
    const next = (text: string, passes: (shape: Shape) => boolean): HTMLElement | false =>
      shapes.some(passes) && having(element("button", text), { onclick: () => this.#goToNext(passes) });
    return element(
      "div.toolbar",
      this.#search,
      threads.length > 1 && this.#threads,
      ...lanes,
      toggle("", "Fold loops", (isOn) => (this.#folds = isOn)),
      next("Next bridge call", isCrossing),
      next("Next failure", ({ isFailure }) => isFailure),
      this.#status,
    );
  }

  #refresh(): void {
    const rows = this.#rows;
    const thread = this.#threads.selectedIndex - 1;
    const isShown = rows.data.shapes.map(({ to }) => !this.#hidden.has(to === "program" ? "bridge" : to));
    const all = new Int32Array(rows.length);
    let length = 0;
    for (let row = 0; row < rows.length; row++) {
      const isWanted = isShown[rows.shapeNumber(row)] && (thread < 0 || rows.thread(row) === thread);
      if (isWanted && this.#found?.[row] !== 0) all[length++] = row;
    }
    const gap = rows.data.gap?.at;
    const isAlike = (later: number, earlier: number): boolean =>
      rows.shapeNumber(later) === rows.shapeNumber(earlier) &&
      rows.thread(later) === rows.thread(earlier) &&
      later !== gap;
    const entries = all.subarray(0, length);
    this.#view = this.#folds && !this.#found ? fold(entries, isAlike, this.#opened) : { entries, folds: [] };
    this.#status.textContent = `${length < rows.length ? `${count(length)} of ` : ""}${counted(rows.length, "row")}`;
    this.#diagram.show(this.#view);
  }

  /** Goes round the listed rows, from the chosen one. A fold holds nothing that the rows above it do not show. */
  #goToNext(passes: (shape: Shape) => boolean): void {
    const { entries } = this.#view;
    const start = positionOf(this.#view, this.#selected);
    for (let step = 1; step <= entries.length; step++) {
      const row = entries[(start + step) % entries.length];
      if (row >= 0 && passes(this.#rows.shape(row))) return void this.#select(row);
    }
  }

  #goNear(row: number): void {
    if (this.#view.entries.length > 0) void this.#select(rowOfEntry(this.#view, positionOf(this.#view, row)));
  }

  async #select(row: number): Promise<void> {
    if (row >= this.#rows.length) return;
    this.#selected = row;
    this.#diagram.reveal(row);
    const details = await detailsOf(this.#run, this.#rows, row, (other) => void this.#select(other));
    if (this.#selected === row) this.#details.replaceChildren(element("div", ...details));
  }
}
