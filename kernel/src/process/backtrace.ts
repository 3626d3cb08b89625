import type { Address } from "@pase/emulator";
import { Register, STACK_FRAME } from "./convention.ts";
import type { GuestThread } from "./guest-thread.ts";

const MOST_FRAMES = 24;
/** Deep recursion is followed this far, in search of where it began. */
const MOST_STEPS = 1_000_000;

/** Where the caller of the innermost function will go on, if only the link register knows. */
function unsavedReturn({ cpu, image, memory }: GuestThread, pc: Address): Address | undefined {
  const link = memory.addressOf(cpu.lr);
  const current = image.modules.holding(pc)?.functionAt(pc);
  // Once a function has made a call, the link register points back into the function itself.
  return current && current === image.modules.holding(link)?.functionAt(link) ? undefined : link;
}

/**
 * The instruction that the active thread is at, and then the return addresses along its stack's back chain.
 * Where the host entered the guest, the chain goes on from where the host was called or the signal came.
 */
export function* returnAddresses(thread: GuestThread): Generator<Address> {
  const { cpu, memory, image, bits } = thread;
  const { savedLink } = STACK_FRAME[bits];
  const returnPoint = memory.addressOf(image.builtins.returnPoint);
  const isReadable = (frame: Address): boolean =>
    frame !== 0 && memory.isAccessible(frame, 3 * memory.pointerSize, false);
  const entries = new Map(thread.frames.all.map((entry) => [entry.stackPointer, entry]));
  const pc = memory.addressOf(cpu.pc);
  let frame = cpu.gprAddress(Register.stack);
  let unsaved = unsavedReturn(thread, pc);
  yield pc;
  if (unsaved !== undefined && unsaved !== returnPoint) yield unsaved;

  const hasOwnFrame = image.modules.holding(pc)?.functionAt(pc)?.traceback?.storesBackChain;
  for (let steps = 0; steps < MOST_STEPS && isReadable(frame); steps++) {
    const entry = entries.get(frame);
    if (entry) yield memory.addressOf(entry.pc);
    if (entry?.call) yield memory.addressOf(entry.link);
    frame = memory.pointer(frame);
    if (entry || !isReadable(frame)) continue;
    const saved = memory.pointer(frame + savedLink);
    const repeats = unsaved !== undefined && (saved === unsaved || hasOwnFrame === true);
    unsaved = undefined;
    if (!repeats && saved !== returnPoint && image.modules.holding(saved)) yield saved;
  }
}

/** The active thread's functions, innermost first, with runs of one frame counted and the rest cut short. */
export function backtrace(thread: GuestThread): string[] {
  const runs: { address: Address; count: number }[] = [];
  for (const address of returnAddresses(thread)) {
    const last = runs.at(-1);
    if (last?.address === address) last.count++;
    else if (runs.push({ address, count: 1 }) > MOST_FRAMES) break;
  }
  return runs.map(({ address, count }, index) =>
    index === MOST_FRAMES ? "..." : `${thread.image.describe(address)}${count > 1 ? ` (${count} times)` : ""}`,
  );
}
