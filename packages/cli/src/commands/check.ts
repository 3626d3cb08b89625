import {
  type ByteString,
  ErrnoError,
  ExitStatus,
  encodeUtf8,
  identityOf,
  isErrno,
  libraryPathOf,
  type ModuleFile,
  type ProcessFiles,
} from "@pase/kernel";
import { printable } from "@pase/toolchain";
import { describeFile, FormatError, XcoffFile, xcoffWidth } from "@pase/xcoff";
import { survey } from "../check/survey.ts";
import { describeSurvey } from "../check/survey-text.ts";
import { commandLine } from "../command-line.ts";
import { complain } from "../complaints.ts";
import { printLines } from "../inspect/modules.ts";
import { withFileOptions } from "../machine-options.ts";
import { createSystem, environmentOf, type MachineFlags } from "../session.ts";

const SOMETHING_MISSING = 1;

function readModule(files: ProcessFiles, path: ByteString): ModuleFile {
  const status = files.status(path);
  if (status.type !== "file") throw new ErrnoError("EACCES", "it is not a file");
  const bytes = files.readFile(path);
  const file = xcoffWidth(bytes) && new XcoffFile(bytes);
  if (!file?.loader)
    throw new ErrnoError("ENOEXEC", `it is ${describeFile(bytes)}, not a linked program or shared object`);
  return { path, member: "", identity: `${identityOf(status)}()`, file };
}

export async function main(args: string[]): Promise<number> {
  const command = withFileOptions(
    commandLine("check", "pase check ./report", "pase check --json --env LIBPATH=lib bin/xmllint"),
  )
    .argument("<PROGRAM>", "an XCOFF executable or shared object")
    .option("--json", "print it as JSON")
    .addHelpText("after", "\nThe exit status is 1 if a library or an import is missing.")
    .parse(args, { from: "user" });
  const flags = command.opts<MachineFlags & { json?: boolean }>();
  const [program] = command.args;
  const system = createSystem(flags);
  try {
    const files = system.administrator(flags.cwd);
    const folders = libraryPathOf(system.environment(environmentOf(flags)));
    const result = await survey(readModule(files, encodeUtf8(program)), { files, builtins: system.libraries, folders });
    await printLines(() => (flags.json ? JSON.stringify(result, undefined, 2).split("\n") : describeSurvey(result)));
    return result.complete ? 0 : SOMETHING_MISSING;
  } catch (error) {
    if (!isErrno(error) && !(error instanceof FormatError)) throw error;
    complain(printable(`${program}: ${error.message}`));
    return isErrno(error, "ENOENT", "ENOTDIR") ? ExitStatus.notFound : ExitStatus.notRunnable;
  } finally {
    await system.close();
  }
}
