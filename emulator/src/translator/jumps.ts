const TARGET_LIMIT = 512;
const NONE: ReadonlySet<number> = new Set();

/** Where the interpreter has seen each indirect jump go, as low words. */
export class Jumps {
  private readonly targets = new Map<number, Set<number>>();

  add(site: number, target: number): void {
    const targets = this.targets.get(site) ?? new Set<number>();
    if (targets.size < TARGET_LIMIT) this.targets.set(site, targets.add(target));
  }

  from(site: number): ReadonlySet<number> {
    return this.targets.get(site) ?? NONE;
  }
}
