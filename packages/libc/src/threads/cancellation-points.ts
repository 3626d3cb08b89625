import { type GuestThread, type Task, wait } from "@pase/kernel";

/** POSIX's cancellation points that can finish without waiting. Any function acts on a request when it has to wait. */
export function isCancellationPoint(name: string): boolean {
  return /^(p?(read|write)v?|open(at)?|creat|close|f(data)?sync|msync|poll|(__fd_|p)?select|n?accept|connect|n?(recv|send)(from|to|msg)?|msg(rcv|snd)|wait(id|pid)?|tcdrain)(64)?$/.test(
    name,
  );
}

/** The kernel diverts a cancelled thread in place of any wait. */
export function* testCancel(thread: GuestThread): Task<void> {
  if (thread.diversion) yield* wait({ reason: "being cancelled", cancellable: true });
}
