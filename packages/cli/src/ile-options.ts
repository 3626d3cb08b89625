/** What --ile, --cl and --joblog do. */
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Task, Thread } from "@pase/kernel";
import { type Body, loadIleSide, OptionError, type System } from "@pase/machine";
import { planScript, SourceError, type Step } from "@pase/runtime";

export const FAILED_COMMAND = 1;

async function declarationsIn(file: string): Promise<Record<string, unknown>> {
  if (!existsSync(file)) throw new Error("there is no such file");
  const { default: main = {}, ...named } = await import(pathToFileURL(resolve(file)).href);
  const listed = typeof main === "function" ? await main(loadIleSide().declarations) : main;
  const objects = Object.entries(named).filter(([, each]) => (each as { objectType?: string } | undefined)?.objectType);
  if (listed?.objectType)
    throw new Error('its default export needs a name, as in export default { "APP/BILLING": program(...) }');
  return { ...Object.fromEntries(objects), ...listed };
}

/** Installs the programs, service programs and message files that a user's module declares. */
export async function installModule(system: System, file: string): Promise<void> {
  try {
    const declarations = Object.entries(await declarationsIn(file));
    if (declarations.length === 0)
      throw new Error('it declares nothing: export default { "APP/BILLING": program(...) }');
    for (const [name, declaration] of declarations)
      system.bridge.system.install(name, declaration as never, { owner: "QUSER" });
  } catch (cause) {
    const { message, code } = cause as NodeJS.ErrnoException;
    const isUninstalled = code === "ERR_MODULE_NOT_FOUND" && message.includes("'pase-emulator'");
    const advice = isUninstalled
      ? "\n  Install it there, or take the declarations as an argument: export default ({ program }) => ({ ... })"
      : "";
    throw new OptionError(`--ile ${file}: ${message ?? cause}${advice}`, { cause });
  }
}

/** Commands that were given as arguments, and so have no line. */
export function planArguments(commands: readonly string[]): Step[] {
  try {
    return planScript(commands.map((text) => ({ line: 0, text: text.trim() })));
  } catch (error) {
    throw error instanceof SourceError ? new OptionError(error.message.replace("line 0: ", "")) : error;
  }
}

/** Runs commands first, in the same job. The program then gets the variables that they have set. */
export function afterCommands(
  system: System,
  commands: readonly string[],
  program: (variables: Record<string, string>) => Body,
): Body {
  const { runCommands, variablesOf } = system.ile;
  const steps = planArguments(commands);
  return function* (thread: Thread): Task<number> {
    const failed = yield* runCommands(thread, steps, true);
    if (!failed) return yield* program(variablesOf(thread))(thread);
    thread.process.launch.options.report(`the program was not run, because --cl failed: ${failed.text}`);
    return FAILED_COMMAND;
  };
}
