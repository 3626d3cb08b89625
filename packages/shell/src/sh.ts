/** The program `sh`: its arguments, its start-up files, and where its commands come from. */
import type { BuiltinProgram, ByteString } from "@pase/kernel";
import { NO_COMMANDS } from "@pase/libc";
import { LANGUAGE } from "./builtins/language.ts";
import { applyOptions } from "./execution/options.ts";
import { DEFAULT_PATH } from "./execution/programs.ts";
import { loadScript, runDotScript, runPendingTraps, runSource, runToEnd } from "./execution/script.ts";
import { Shell } from "./execution/shell.ts";
import { expandPrompt } from "./execution/simple-command.ts";
import { DEFAULT_SEPARATORS } from "./expansion/fields.ts";
import { Failure } from "./failure.ts";
import { drive, type Step } from "./step.ts";
import { readLine, STDERR, STDIN, uninterrupted } from "./streams.ts";
import { checkScriptStart } from "./syntax/encoding.ts";
import { Source } from "./syntax/source.ts";
import { converse, surviving } from "./terminal/conversation.ts";
import { logicalDirectory } from "./utilities/paths.ts";
import { printFields } from "./word-list.ts";

function setUpVariables({ variables, files, thread }: Shell): void {
  const { parentId, credentials } = thread.process;
  const defaults = { PATH: DEFAULT_PATH, PS1: credentials.euid === 0 ? "# " : "$ ", PS2: "> ", PS4: "+ " };
  for (const [name, value] of Object.entries(defaults)) variables.change(name, { value: variables.get(name) ?? value });
  const fixed = { IFS: DEFAULT_SEPARATORS, OPTIND: "1", PPID: String(parentId) };
  for (const [name, value] of Object.entries(fixed)) variables.change(name, { value });
  variables.change("PWD", { value: logicalDirectory(files, variables.get("PWD")), exported: true });
}

/** PASE keeps its system profile under /QOpenSys, since /etc/profile belongs to Qshell. */
function* readStartUpFiles(shell: Shell, isLogin: boolean): Step<number> {
  const paths = isLogin ? ["/QOpenSys/etc/profile", `${shell.variables.get("HOME") ?? ""}/.profile`] : [];
  for (const path of paths) if (shell.files.exists(path)) yield* runDotScript(shell, path);
  const personal = shell.options.has("interactive") ? yield* expandPrompt(shell, "ENV") : "";
  return personal !== "" && shell.files.exists(personal) ? yield* runDotScript(shell, personal) : 0;
}

function standardInput({ files }: Shell): Source {
  let isFirst = true;
  return new Source("", {
    isFile: true,
    *supply() {
      const line = yield* uninterrupted(() => readLine(files, STDIN));
      if (isFirst) checkScriptStart(line);
      isFirst = false;
      return line;
    },
  });
}

function* main(shell: Shell, [name = "sh", ...args]: readonly ByteString[]): Step<number> {
  const { files, options } = shell;
  shell.name = name;
  const { operands, extras } = applyOptions(options, args, `cslW${NO_COMMANDS}`);
  setUpVariables(shell);
  if (extras.includes("W")) return yield* printFields(shell, operands.join(" "), !extras.includes(NO_COMMANDS));
  const origin = extras.includes("c") ? "argument" : extras.includes("s") || operands.length === 0 ? "input" : "file";
  const text = origin === "input" ? "" : operands.shift();
  if (text === undefined) throw new Failure("-c needs a command");
  const source =
    origin === "file" ? yield* loadScript(shell, text) : origin === "input" ? standardInput(shell) : new Source(text);
  if (origin !== "input") shell.name = origin === "file" ? text : (operands.shift() ?? name);
  shell.positional = operands;
  if (origin === "input" && files.isTerminal(STDIN) && files.isTerminal(STDERR)) options.add("interactive");

  const startUp = readStartUpFiles(shell, name.startsWith("-") || extras.includes("l"));
  if (options.has("interactive")) {
    shell.traps.becomeInteractive();
    yield* surviving(shell, startUp);
    if (origin === "input") return yield* converse(shell);
  } else yield* startUp;
  if (origin !== "argument") shell.place.script = shell.name;
  const status = yield* runSource(shell, source, { isLast: origin === "argument" });
  yield* runPendingTraps(shell);
  return status;
}

export const sh: BuiltinProgram = (thread, argv, environment) => {
  const shell = new Shell(thread, { language: LANGUAGE, environment });
  return drive(runToEnd(shell, main(shell, argv)));
};
