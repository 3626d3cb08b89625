import {
  type ByteString,
  decodeUtf8,
  type EndStatus,
  ExitStatus,
  encodeUtf8,
  exec,
  isErrno,
  joinPath,
  type Launch,
  shellStatus,
  type Task,
  type Thread,
} from "@pase/kernel";
import type { System } from "./system.ts";

export const SYSTEM_PATH = "/QOpenSys/usr/bin:/usr/bin";

/** A bare name is a file in the working directory, or else a built-in program, or else one along PATH. */
function locate({ process }: Thread, name: ByteString, environment: ByteString[]): ByteString {
  if (name.includes("/") || process.files.exists(name)) return name;
  const path = environment.find((entry) => entry.startsWith("PATH="))?.slice("PATH=".length) ?? "";
  const folders = `${SYSTEM_PATH}:${path}`.split(":").filter((folder) => folder !== "");
  return folders.map((folder) => joinPath(folder, name)).find((each) => process.files.exists(each)) ?? name;
}

/** The work of a first process that is to run a program which the user named. */
export function programBody(
  system: System,
  program: string,
  args: readonly string[],
  variables: Readonly<Record<string, string | undefined>>,
): (thread: Thread) => Task<number> {
  const argv = [program, ...args].map((text) => system.encode(text));
  const environment = system.environment(variables);
  return function* (thread) {
    const path = locate(thread, encodeUtf8(program), environment);
    try {
      return yield* exec(thread, path, argv, environment, { withoutPermission: true });
    } catch (error) {
      if (!isErrno(error)) throw error;
      const prefix = `${decodeUtf8(path)}: `;
      thread.process.launch.options.report(error.message.startsWith(prefix) ? error.message : prefix + error.message);
      return isErrno(error, "ENOENT", "ENOTDIR") ? ExitStatus.notFound : ExitStatus.notRunnable;
    }
  };
}

/** Waits for a launch to end, reports why if the emulator stopped it, and gives its exit status. */
export async function conclude(launch: Launch): Promise<{ exitCode: number; status: EndStatus }> {
  const status = await launch.ended;
  if (launch.failure) launch.options.report(launch.failure.message);
  return { exitCode: launch.failure ? ExitStatus.failure : shellStatus(status), status };
}
