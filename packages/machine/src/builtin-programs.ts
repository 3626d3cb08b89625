import { type BuiltinProgram, builtinProgramFile, type FileSystem } from "@pase/kernel";
import { shellPrograms } from "@pase/shell";

const PROGRAM_FOLDER = "/QOpenSys/usr/bin";

/** The one that belongs to the IBM i side. */
export const SYSTEM_UTILITY = "system";

/** Programs that are written in TypeScript. The code of each set is loaded when one of them is first run. */
interface ProgramSet {
  readonly names: readonly string[];
  load(): Promise<Readonly<Record<string, BuiltinProgram>>>;
}

const PROGRAM_SETS: readonly ProgramSet[] = [shellPrograms];

export function installBuiltinFiles(fileSystem: FileSystem): void {
  for (const name of [...PROGRAM_SETS.flatMap(({ names }) => names), SYSTEM_UTILITY]) {
    fileSystem.install(`${PROGRAM_FOLDER}/${name}`, builtinProgramFile(name));
  }
}

export async function loadBuiltinProgram(name: string): Promise<BuiltinProgram | undefined> {
  return (await PROGRAM_SETS.find(({ names }) => names.includes(name))?.load())?.[name];
}
