import type { Decoded } from "./decoded.ts";

/** How an access is checked. Each time that one keeps missing, it and its like move down a row. */
export const Check = {
  /** Once for a window around it, which may reach into a page that no access does. */
  widely: 0,
  exactly: 1,
  /** By a call that rejoins. Even untaken, such a call slows a tight loop, so this is the last resort. */
  bySlowPath: 2,
} as const;

export const Doubt = { none: 0, loopChecks: 1, fastForm: 2 } as const;

/** The short cuts that have failed too often in one unit, and which its next translation goes without. */
export class Care {
  private readonly checks: Map<number, number>;
  private readonly doubts: Map<number, number>;

  constructor(from?: Care) {
    this.checks = new Map(from?.checks);
    this.doubts = new Map(from?.doubts);
  }

  static decode(numbers: Int32Array): Care {
    const care = new Care();
    for (let i = 0; i < numbers.length; i += 3)
      (numbers[i] ? care.doubts : care.checks).set(numbers[i + 1], numbers[i + 2]);
    return care;
  }

  encode(): Int32Array {
    return new Int32Array(
      [this.checks, this.doubts].flatMap((map, kind) => [...map].flatMap((pair) => [kind, ...pair])),
    );
  }

  /** Accesses through one base register are alike. One with no base register is alone, and is always exact. */
  checkOf(address: number, base: number, write: boolean): number {
    return (
      (this.checks.size > 0 ? this.checks.get(keyOf(address, base, write)) : undefined) ??
      (base < 0 ? Check.exactly : Check.widely)
    );
  }

  /** One of `Doubt`. */
  doubtAt(address: number): number {
    return (this.doubts.size > 0 ? this.doubts.get(address) : undefined) ?? Doubt.none;
  }

  /** An access keeps missing, in a unit that was translated with the care `before`. */
  missed(address: number, { base, stores }: Decoded, before: Care): void {
    this.checks.set(
      keyOf(address, base, stores),
      Math.min(before.checkOf(address, base, stores) + 1, Check.bySlowPath),
    );
  }

  /** Speculation keeps failing. At a loop's header, the checks ahead of the loop are blamed first. */
  doubt(address: number, mayBeHeader: boolean, before: Care): void {
    this.doubts.set(address, mayBeHeader && before.doubtAt(address) === Doubt.none ? Doubt.loopChecks : Doubt.fastForm);
  }
}

/** Instructions' addresses are multiples of four, so odd keys are free for registers. */
const keyOf = (address: number, base: number, write: boolean): number =>
  base < 0 ? address : 4 * base + (write ? 3 : 1);
