import { fileURLToPath } from "node:url";
import { Machine, type MachineOptions } from "@pase/machine";
import { onTestFinished } from "vitest";

export const FIXTURES = fileURLToPath(new URL("../../fixtures/machine", import.meta.url));

/** A machine that has the fixtures in /app, and is closed when the test ends. */
export function machineWithFixtures(options: MachineOptions = {}): Machine {
  const machine = new Machine({
    ...options,
    mounts: { "/app": { path: FIXTURES, readOnly: true }, ...options.mounts },
    env: { LIBPATH: "/app", ...options.env },
  });
  onTestFinished(() => machine.close());
  return machine;
}
