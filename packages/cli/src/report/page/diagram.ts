import { LANES } from "../data.ts";
import { element, having, styled } from "./dom.ts";
import { positionOf, rowOfEntry, type View } from "./folding.ts";
import { drawFold, drawRow, placeOf } from "./row-drawing.ts";
import type { Rows } from "./rows.ts";
import { count, LANE_NAMES } from "./wording.ts";

const ROW_HEIGHT = 34;
/** Browsers cannot make an element as tall as a million rows, so beyond this the scroll bar moves by proportion. */
const TALLEST = 6_000_000;

export interface DiagramEvents {
  select(row: number): void;
  unfold(row: number): void;
  /** These rows are the first in sight, and the first after them. */
  moved(first: number, end: number): void;
}

/** The sequence diagram. It has elements only for the rows that are in sight. */
export class Diagram {
  readonly element: HTMLElement;
  readonly #rows: Rows;
  readonly #events: DiagramEvents;
  readonly #list = having(element("div.rows"), { role: "listbox", ariaLabel: "Calls and events" });
  readonly #extent: HTMLElement;
  readonly #scroller: HTMLElement;
  #view: View = { entries: new Int32Array(0), folds: [] };
  #selected: number | undefined;
  /** The position of the first entry in sight, with its fraction, and the scroll offset that stands for it. */
  #top = { position: 0, offset: 0 };

  constructor(rows: Rows, events: DiagramEvents) {
    this.#rows = rows;
    this.#events = events;
    const atLane = (made: HTMLElement, index: number): HTMLElement => styled(made, { at: placeOf(LANES[index]) });
    const lines = element("div.lanes", ...LANES.map(() => element("i.lifeline")).map(atLane));
    const heads = LANES.map((lane) => element(`span.head.${lane}`, LANE_NAMES[lane])).map(atLane);
    this.#extent = element("div", element("div.sight", lines, this.#list));
    this.#scroller = having(element("div.scroller", this.#extent), { tabIndex: 0 });
    this.#scroller.onscroll = () => this.#scrolled();
    this.#scroller.onkeydown = (event) => this.#press(event);
    this.#scroller.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    this.element = element("div.diagram", element("div.heads", element("div.lanes", ...heads)), this.#scroller);
    new ResizeObserver(() => this.#scrollTo(this.#top.position)).observe(this.#scroller);
  }

  /** Lists other entries, from the place in the run that was in sight. */
  show(view: View): void {
    const row = this.#view.entries.length > 0 ? rowOfEntry(this.#view, Math.floor(this.#top.position)) : 0;
    this.#view = view;
    this.#extent.style.height = `${Math.min(view.entries.length * ROW_HEIGHT, TALLEST)}px`;
    this.#scrollTo(positionOf(view, row));
  }

  /** Marks a row, and brings it, or the fold that hides it, into sight. */
  reveal(row: number): void {
    const position = positionOf(this.#view, row);
    const top = this.#top.position;
    const isNear = position >= top - 1 && position <= top + this.#capacity;
    this.#selected = row;
    this.#scrollTo(isNear ? Math.min(position, Math.max(top, position + 1 - this.#capacity)) : position - 3);
  }

  get #capacity(): number {
    return this.#scroller.clientHeight / ROW_HEIGHT;
  }

  get #lastTop(): number {
    return Math.max(0, this.#view.entries.length - this.#capacity);
  }

  get #lastOffset(): number {
    return Math.max(1, this.#extent.offsetHeight - this.#scroller.clientHeight);
  }

  #scrollTo(wanted: number): void {
    const position = Math.max(0, Math.min(wanted, this.#lastTop));
    this.#scroller.scrollTop = (position / (this.#lastTop || 1)) * this.#lastOffset;
    this.#top = { position, offset: this.#scroller.scrollTop };
    this.#draw();
  }

  #scrolled(): void {
    const offset = this.#scroller.scrollTop;
    if (offset === this.#top.offset) return;
    this.#top = { position: Math.min(1, Math.max(0, offset / this.#lastOffset)) * this.#lastTop, offset };
    this.#draw();
  }

  /** Where the scroll bar moves by proportion, the wheel must still move by rows. */
  #wheel(event: WheelEvent): void {
    if (this.#view.entries.length * ROW_HEIGHT <= TALLEST || event.ctrlKey) return;
    event.preventDefault();
    this.#scrollTo(this.#top.position + event.deltaY / (event.deltaMode === event.DOM_DELTA_PIXEL ? ROW_HEIGHT : 1));
  }

  #press(event: KeyboardEvent): void {
    const { entries } = this.#view;
    const page = Math.floor(this.#capacity) - 1;
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity };
    const current = positionOf(this.#view, this.#selected ?? 0);
    if (entries.length === 0 || !(event.key === "Enter" || event.key in steps)) return;
    event.preventDefault();
    if (event.key === "Enter") {
      if (entries[current] < 0) this.#events.unfold(rowOfEntry(this.#view, current));
      return;
    }
    const next = Math.max(0, Math.min(entries.length - 1, current + steps[event.key as keyof typeof steps]));
    this.#events.select(rowOfEntry(this.#view, next));
  }

  #draw(): void {
    const { entries } = this.#view;
    const first = Math.floor(this.#top.position);
    const end = Math.min(entries.length, Math.ceil(this.#top.position + this.#capacity));
    const positions = Array.from({ length: end - first }, (_, index) => first + index);
    const drawn = positions.map((position) => this.#drawEntry(position));
    this.#list.replaceChildren(...(entries.length > 0 ? drawn : [element("p.empty", "No row matches.")]));
    styled(this.#list, { shift: `${(first - this.#top.position) * ROW_HEIGHT}px`, row: `${ROW_HEIGHT}px` });
    const rowAt = (position: number): number =>
      position < entries.length ? rowOfEntry(this.#view, position) : this.#rows.length;
    this.#events.moved(rowAt(first), rowAt(end));
    const missing = positions.map((position) => entries[position]).filter((row) => row >= 0 && !this.#rows.peek(row));
    if (missing.length > 0) void Promise.all(missing.map((row) => this.#rows.load(row))).then(() => this.#draw());
  }

  #drawEntry(position: number): HTMLElement {
    const rows = this.#rows;
    const entry = this.#view.entries[position];
    const row = rowOfEntry(this.#view, position);
    const shape = rows.shape(row);
    const parts = entry < 0 ? drawFold(this.#view.folds[~entry], shape) : drawRow(shape, rows.peek(row));
    const thread = rows.thread(row);
    const margin = element(
      "span.margin",
      element("span", count(rows.ordinal(row))),
      rows.data.threads.length > 1 &&
        styled(element("span.thread", rows.threadNames[thread]), {
          hue: 215 + thread * 137,
        }),
    );
    const afterGap = row === rows.data.gap?.at ? "after-gap" : "";
    return having(element(`div.row.${afterGap}`, margin, element("div.lanes", ...parts)), {
      role: "option",
      ariaSelected: String(row === this.#selected),
      onclick: () => (entry < 0 ? this.#events.unfold(row) : this.#events.select(row)),
    });
  }
}
