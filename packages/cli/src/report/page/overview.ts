import { LANES } from "../data.ts";
import { element, having, styled } from "./dom.ts";
import type { Rows } from "./rows.ts";

const COLUMNS = 600;
const TRACKS = LANES.slice(1);

/** The whole run as a strip, with a track for each lane. One call among a million still leaves its mark. */
export class Overview {
  readonly element: HTMLElement;
  readonly #rows: Rows;
  readonly #canvas = element("canvas");
  readonly #window = element("i.window");
  readonly #counts: Uint32Array;

  constructor(rows: Rows, goTo: (row: number) => void) {
    const columns = Math.max(1, Math.min(COLUMNS, rows.length));
    this.#rows = rows;
    this.#counts = new Uint32Array(columns * TRACKS.length);
    Object.assign(this.#canvas, { width: columns, height: TRACKS.length });
    const trackOf = rows.data.shapes.map(({ to }) => TRACKS.indexOf(to === "program" ? "bridge" : to));
    for (let row = 0; row < rows.length; row++) {
      this.#counts[trackOf[rows.shapeNumber(row)] * columns + Math.floor((row * columns) / rows.length)]++;
    }
    this.element = having(element("div.overview", this.#canvas, this.#window), {
      title: "The whole run, a track for each lane. Click to go there.",
      onclick: ({ clientX }) => {
        const { left, width } = this.element.getBoundingClientRect();
        goTo(Math.min(rows.length - 1, Math.max(0, Math.floor(((clientX - left) / width) * rows.length))));
      },
    });
  }

  /** It takes its colours from the style sheet, so it must be in the document. */
  paint(): void {
    const { width } = this.#canvas;
    const context = this.#canvas.getContext("2d") as CanvasRenderingContext2D;
    for (const [track, lane] of TRACKS.entries()) {
      context.fillStyle = getComputedStyle(this.element).getPropertyValue(`--${lane}`);
      for (let column = 0; column < width; column++) {
        const share = (this.#counts[track * width + column] * width) / this.#rows.length;
        context.globalAlpha = share === 0 ? 0 : 0.5 + 0.5 * Math.min(share, 1);
        context.fillRect(column, track, 1, 1);
      }
    }
  }

  show(first: number, end: number): void {
    styled(this.#window, { at: first / this.#rows.length, span: (end - first) / this.#rows.length });
  }
}
