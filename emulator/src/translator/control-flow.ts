/**
 * Turns a graph into WebAssembly's nested loops and blocks. There is no CPU here.
 *
 * Each strongly connected component is a loop, and what is left inside it once the edges to its header are cut is
 * treated the same way. A node that is entered from outside its loop other than through the header, as are most entries
 * from outside the graph, is reached by setting a label and passing through a dispatch at the top of each loop around it.
 */

export interface Step {
  /**
   * A loop is up to three steps: its `preheader`, where ordinary edges meet; its `coldEntry`, where a dispatch comes to
   * its header; and the `loop` itself, where a label for something inside it goes.
   */
  readonly kind: "dispatch" | "node" | "preheader" | "coldEntry" | "loop";
  readonly node: number;
  /** The region that this step is in, and its place there. */
  readonly region: Region;
  index: number;
  /** The earliest step that branches forward to this one, or -1. */
  firstSource: number;
  /** The steps whose blocks open before this one, outermost first. */
  readonly opens: Step[];
  readonly inner: Region | undefined;
  /** Whether anything comes here. Steps that nothing does are dropped. */
  isUsed: boolean;
}

/** The whole graph, or a loop. */
export class Region {
  readonly parent: Region | undefined;
  readonly header: number;
  readonly members: readonly number[];
  steps: Step[] = [];
  /** Where the dispatch sends the label of each node. */
  readonly dispatch = new Map<number, Step>();
  hasLoops = false;
  /** This loop's steps in its parent. */
  preheader!: Step;
  coldEntry!: Step;
  loop!: Step;

  constructor(parent: Region | undefined, header: number, members: readonly number[]) {
    this.parent = parent;
    this.header = header;
    this.members = members;
  }

  add(kind: Step["kind"], node: number, inner?: Region): Step {
    const isUsed = kind === "node" || kind === "loop";
    const step = { kind, node, region: this, index: this.steps.length, firstSource: -1, opens: [], inner, isUsed };
    this.steps.push(step);
    return step;
  }
}

/** How to take an edge: back to the start of a loop, or forward to a step, setting the label if that is a `loop` step. */
export type Route = Region | Step;

export class ControlFlow {
  readonly top: Region;
  /** The headers of the loops, which can all be entered from outside. */
  readonly headers: number[] = [];
  private readonly successors: readonly (readonly number[])[];
  private readonly stepOf: Step[] = [];

  /**
   * Node 0 is the start, and nothing leads to it. `fallsThrough` says whether the edge to a node's last successor is the
   * last thing in its code, and so needs no branch if that successor comes next.
   */
  constructor(
    successors: readonly (readonly number[])[],
    entries: readonly number[],
    fallsThrough: (node: number) => boolean,
  ) {
    this.successors = successors;
    this.top = new Region(undefined, 0, [0, ...entries]);
    this.arrange(this.top, () => true);
    successors.forEach((targets, from) => {
      for (let i = 0; i < targets.length; i++)
        this.connect(from, targets[i], i === targets.length - 1 && fallsThrough(from));
    });
    for (const entry of [...entries, ...this.headers]) this.dispatchTo(entry, this.top);
    this.placeBlocks(this.top);
  }

  route(from: number, to: number): Route {
    const source = this.stepOf[from].region;
    let step = this.stepOf[to];
    for (let inside = 0; ; inside++) {
      const { region } = step;
      if (encloses(region, source)) {
        if (inside === 0 && to === region.header) return region;
        return inside === 1 && to === step.inner?.header ? step.inner.preheader : step;
      }
      step = region.loop;
    }
  }

  /** Orders a region's nodes, finding its loops by Tarjan's method. */
  private arrange(region: Region, isMember: (node: number) => boolean): void {
    const order = new Map<number, number>();
    const stack: number[] = [];
    const components: number[][] = [];
    const follows = (next: number): boolean => next !== region.header && isMember(next);
    const visit = (node: number): number => {
      const index = order.size;
      const base = stack.push(node) - 1;
      let lowest = index;
      order.set(node, index);
      for (const next of this.successors[node]) {
        if (follows(next)) lowest = Math.min(lowest, order.get(next) ?? visit(next));
      }
      if (lowest === index) {
        const component = stack.splice(base);
        for (const member of component) order.set(member, Number.MAX_SAFE_INTEGER);
        components.push(component);
      }
      return lowest;
    };
    for (const node of region.members) if (!order.has(node)) visit(node);

    region.add("dispatch", -1);
    // The start must come first, whatever other entries lead.
    const ordered = components.reverse();
    if (!region.parent) ordered.sort((a, b) => +(b[0] === 0) - +(a[0] === 0));
    for (const component of ordered) {
      const [first] = component;
      if (component.length === 1 && !(follows(first) && this.successors[first].includes(first))) {
        this.stepOf[first] = region.add("node", first);
        continue;
      }
      const loop = new Region(region, first, component);
      loop.preheader = region.add("preheader", first, loop);
      loop.coldEntry = region.add("coldEntry", first, loop);
      loop.loop = region.add("loop", first, loop);
      region.hasLoops = true;
      this.headers.push(first);
      const members = new Set(component);
      this.arrange(loop, (node) => members.has(node));
    }
  }

  private connect(from: number, to: number, mayFallThrough: boolean): void {
    const step = this.route(from, to);
    if (step instanceof Region) return;
    let source = this.stepOf[from];
    const fallsThrough = mayFallThrough && source.region === step.region && source.index + 1 === step.index;
    while (source.region !== step.region) source = source.region.loop;
    step.isUsed = true;
    if (!fallsThrough) branchesTo(step, source.index);
    if (step.kind === "loop") this.dispatchTo(to, step.inner as Region);
  }

  /** Makes the dispatches from that of `outermost` inward lead to a node. */
  private dispatchTo(node: number, outermost: Region): void {
    let step = this.stepOf[node];
    if (step.region.header === node) step = step.region.coldEntry;
    for (; ; step = step.region.loop) {
      step.region.dispatch.set(node, step);
      step.region.steps[0].isUsed = step.isUsed = true;
      branchesTo(step, 0);
      if (step.region === outermost) return;
    }
  }

  /** Opens each forward target's block as late as nesting allows. */
  private placeBlocks(region: Region): void {
    const open: Step[] = [];
    for (const step of region.steps) {
      if (step.kind === "loop") {
        const inner = step.inner as Region;
        if (inner.preheader.isUsed) branchesTo(step, inner.preheader.index);
        this.placeBlocks(inner);
      }
      if (step.firstSource < 0) continue;
      for (let last = open.at(-1); last && last.index > step.firstSource; last = open.at(-1)) {
        step.firstSource = Math.min(step.firstSource, last.firstSource);
        open.pop();
      }
      open.push(step);
      region.steps[step.firstSource].opens.unshift(step);
    }
    region.steps = region.steps.filter((step) => step.isUsed);
  }
}

function encloses(outer: Region, region: Region | undefined): boolean {
  return region !== undefined && (region === outer || encloses(outer, region.parent));
}

function branchesTo(step: Step, source: number): void {
  if (step.firstSource < 0 || source < step.firstSource) step.firstSource = source;
}
