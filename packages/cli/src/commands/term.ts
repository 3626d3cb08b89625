import type { Body } from "@pase/machine";
import { commandLine } from "../command-line.ts";
import { afterCommands } from "../ile-options.ts";
import { withProgramOptions } from "../machine-options.ts";
import { createSystem, environmentOf, type MachineFlags, runOnHostStreams } from "../session.ts";

export async function main(args: string[]): Promise<number> {
  const command = withProgramOptions(commandLine("term", "pase term", `pase term --cl "CRTLIB APP" --ile mocks.mjs`))
    .argument("[PROGRAM]", "what to run in place of the shell")
    .argument("[ARGS...]")
    .passThroughOptions()
    .parse(args, { from: "user" });
  const flags = command.opts<MachineFlags>();
  const system = createSystem(flags);
  const { jobOf, runIle } = system.ile;
  const session: Body = function* (thread) {
    const job = jobOf(thread.process);
    // QP2SHELL replaces PATH and LANG with its own, unless they are given with the prefix that it looks for.
    const { PATH, LANG = process.env.LANG, TZ = process.env.TZ } = flags.env ?? {};
    const ccsid = LANG && String(thread.process.files.ccsid);
    const variables = {
      ...environmentOf(flags),
      PASE_PATH: PATH,
      PASE_LANG: LANG,
      PASE_TZ: TZ,
      QIBM_PASE_CCSID: ccsid,
    };
    for (const [name, value] of Object.entries({ ...variables, ...flags.env })) {
      if (value !== undefined && !job.environment.has(name)) job.environment.set(name, value);
    }
    const failure = yield* runIle(thread, (entry) =>
      entry.monitor(entry.invoke("QSYS/QP2TERM", { words: command.args })),
    );
    return job.userReturnCode || (failure ? 1 : 0);
  };
  return runOnHostStreams(
    system,
    flags,
    afterCommands(system, flags.cl ?? [], () => session),
  );
}
