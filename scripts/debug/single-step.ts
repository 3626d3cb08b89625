import { basename, dirname } from "node:path";
import { type GuestThread, Signal } from "@pase/kernel";
import { createNodeHost, programBody, runBody, System } from "@pase/machine";

/**
 * Runs a program one instruction at a time until `visit`, which is called before each, returns true. The program then
 * stays stopped there for as long as `examine` takes.
 */
export async function singleStep(
  path: string,
  visit: (thread: GuestThread) => boolean,
  examine?: (thread: GuestThread) => unknown,
): Promise<void> {
  const system = new System(createNodeHost(), { mounts: { "/work": dirname(path) } });
  const stopped = new Promise<GuestThread>((resolve, reject) => {
    system.kernel.runGuest = (thread) => {
      try {
        while (!visit(thread)) {
          const stop = thread.cpu.step();
          if (stop) return stop;
        }
        resolve(thread);
      } catch (error) {
        reject(error);
      }
      thread.process.stop(Signal.SIGSTOP);
      return { kind: "budget" };
    };
    const body = programBody(system, `/work/${basename(path)}`, [], {});
    runBody(system, body, {}).then(({ stderr }) => reject(new Error(`${path} ended first. ${stderr}`)), reject);
  });
  try {
    const thread = await stopped;
    await examine?.(thread);
  } finally {
    await system.close();
  }
}
