import type { Address } from "@pase/emulator";
import { stackFrames } from "../unwinding/on-demand.ts";
import type { GuestThread } from "./guest-thread.ts";

const MOST_FRAMES = 24;

/** The active thread's functions, innermost first, with runs of one frame counted and the rest cut short. */
export function backtrace(thread: GuestThread): string[] {
  const runs: { address: Address; count: number }[] = [];
  for (const { pc: address } of stackFrames(thread)) {
    const last = runs.at(-1);
    if (last?.address === address) last.count++;
    else if (runs.push({ address, count: 1 }) > MOST_FRAMES) break;
  }
  return runs.map(({ address, count }, index) =>
    index === MOST_FRAMES ? "..." : `${thread.image.describe(address)}${count > 1 ? ` (${count} times)` : ""}`,
  );
}
