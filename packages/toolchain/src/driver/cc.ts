import { join, parse, resolve } from "node:path";
import { isFile, isSameFile, readInput, readText, writeWhole } from "../files.ts";
import { link } from "../linker/link.ts";
import { findSysroot, SYSROOT } from "../sysroot.ts";
import { reportProblems, ToolchainError } from "../toolchain-error.ts";
import { ARGUMENT_READER } from "./argument-area.ts";
import { Clang, CompileFailure, type Surroundings } from "./clang.ts";
import { type CommandLine, expandResponseFiles, type LinkItem, parseCommandLine } from "./command-line.ts";
import { LinkPlan } from "./link-plan.ts";
import { supportRoutines } from "./support-routines.ts";

type Source = Extract<LinkItem, { kind: "source" }>;

const COMMAND = "pase cc";
/** The questions that a compiler answers without any input. */
const QUERY = /^(-v|--?version|-dump.+|--?print-.+|-###)$/;
const STOPS_EARLIER = /^-(E|S|MM?|fsyntax-only|emit-llvm|###)$/;
const EXECUTABLE_MODE = 0o777;
const OBJECT_MODE = 0o666;

/** Does what `pase cc ARGS` does, and returns its exit status. */
export function cc(args: readonly string[], options: Partial<Surroundings> = {}): number {
  const { cwd = process.cwd(), env = process.env, sysroot = findSysroot() } = options;
  const surroundings = { ...options, cwd, env, sysroot };
  try {
    const command = parseCommandLine(expandResponseFiles(args, (path) => readText(cwd, path)));
    const hasInput = command.items.some(
      (item) => item.kind !== "option" || !item.text.startsWith("-") || item.text.startsWith("-l"),
    );
    if (!hasInput && !command.compilerFlags.some((flag) => QUERY.test(flag)))
      throw new ToolchainError("no input files; `pase cc --help` shows how to use it");
    protectInputs(command, cwd);
    if (command.links && hasInput) build(command, surroundings);
    else leaveToClang(command, surroundings);
    return 0;
  } catch (error) {
    if (error instanceof ToolchainError) reportProblems(COMMAND, error.problems, options.report);
    else if (!(error instanceof CompileFailure)) throw error;
    return 1;
  }
}

function protectInputs({ output, items }: CommandLine, cwd: string): void {
  if (
    output !== undefined &&
    items.some((item) => item.kind !== "option" && isSameFile(resolve(cwd, item.path), resolve(cwd, output)))
  ) {
    throw new ToolchainError(`the output would overwrite the input ${output}`);
  }
}

const sourceArguments = ({ path, language }: Source): string[] => (language ? ["-x", language, path] : [path]);

const readsArguments = ({ path }: Source, cwd: string): boolean =>
  /\.[ci]$/.test(path) && isFile(resolve(cwd, path)) && readText(cwd, path).includes(ARGUMENT_READER);

function leaveToClang({ width, compilerFlags, items, output }: CommandLine, surroundings: Surroundings): void {
  const { cwd } = surroundings;
  const clang = new Clang(width, surroundings);
  const makesObjects = compilerFlags.includes("-c") && !compilerFlags.some((flag) => STOPS_EARLIER.test(flag));
  const special = items.filter(
    (item): item is Source => makesObjects && item.kind === "source" && readsArguments(item, cwd),
  );
  for (const source of special) {
    const object = output ?? `${parse(source.path).name}.o`;
    const flags = [...compilerFlags.filter((flag) => flag !== "-c"), ...dependencyFlags(compilerFlags, object)];
    writeWhole(resolve(cwd, object), clang.compileWithArgumentAreas(flags, sourceArguments(source)), OBJECT_MODE);
  }
  const inputs = items.flatMap((item) => {
    if (item.kind === "source") return special.includes(item) ? [] : sourceArguments(item);
    return item.kind === "file" ? [item.path] : [];
  });
  if (special.length > 0 && inputs.length === 0) return;
  clang.run([...compilerFlags, ...inputs, ...(output === undefined ? [] : ["-o", output])]);
}

function build({ width, compilerFlags, items, output = "a.out" }: CommandLine, surroundings: Surroundings): void {
  const { cwd, sysroot, report } = surroundings;
  const plan = new LinkPlan(width, cwd);
  const flags = [...compilerFlags, ...dependencyFlags(compilerFlags, output)];
  let clang: Clang | undefined;
  for (const item of items) {
    if (item.kind === "option") plan.addArgument(item.text);
    else if (item.kind === "file") plan.addFile(item.path);
    else {
      clang ??= new Clang(width, surroundings);
      const compile = readsArguments(item, cwd)
        ? clang.compileWithArgumentAreas.bind(clang, flags, sourceArguments(item))
        : clang.compile.bind(clang, [...flags, ...sourceArguments(item)]);
      plan.addObject(item.path, compile);
    }
  }
  const inputs = plan.gatherInputs();
  const system = { name: "libc.a", libraryName: "libc.a", bytes: readInput(join(sysroot, SYSROOT.imports)) };
  const linked = link({
    inputs: plan.usesSystem ? [...inputs, system] : inputs,
    options: plan.options,
    lastResort: (names) => (names.some((name) => name.startsWith("__")) ? [supportRoutines(width, surroundings)] : []),
    warn: (message) => reportProblems(COMMAND, [`warning: ${message}`], report),
  });
  writeWhole(resolve(cwd, output), linked, EXECUTABLE_MODE);
}

/** clang names a dependency file and its target after the object, which here is a pipe. */
function dependencyFlags(flags: readonly string[], output: string): string[] {
  if (!flags.includes("-MD") && !flags.includes("-MMD")) return [];
  const has = (prefix: string): boolean => flags.some((flag) => flag.startsWith(prefix));
  const { dir, name } = parse(output);
  return [...(has("-MF") ? [] : ["-MF", join(dir, `${name}.d`)]), ...(has("-MT") || has("-MQ") ? [] : ["-MQ", output])];
}
