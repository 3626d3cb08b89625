const TARGET_LIMIT = 512;

/** An address, as its upper and low words. */
export type Target = readonly [upper: number, low: number];

/** Where the interpreter has seen each indirect jump or call go. Sites are low words. */
export class Jumps {
  private readonly targets = new Map<number, Target[]>();

  add(site: number, upper: number, low: number): void {
    const targets = this.targets.get(site) ?? [];
    if (targets.length < TARGET_LIMIT && !this.has(site, upper, low)) targets.push([upper, low]);
    this.targets.set(site, targets);
  }

  has(site: number, upper: number, low: number): boolean {
    return this.from(site).some((target) => target[1] === low && target[0] === upper);
  }

  from(site: number): readonly Target[] {
    return this.targets.get(site) ?? [];
  }
}
