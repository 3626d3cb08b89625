/** The special built-ins that steer a script. */
import { R_OK } from "@pase/kernel";
import { becomeProgram, findFile, locateProgram } from "../execution/programs.ts";
import { reported, runDotScript, runText } from "../execution/script.ts";
import type { Builtin } from "../execution/shell.ts";
import { Departure, Failure, LoopJump } from "../failure.ts";
import { parseCount } from "../invocation.ts";

const loopJump =
  (kind: LoopJump["kind"]): Builtin =>
  (call, { loopDepth }) => {
    const levels = parseCount(call.expect("[LEVELS]", 0, 1)[0] ?? "1");
    if (levels === 0) throw new Failure("the count of levels must be at least 1");
    if (loopDepth > 0) throw new LoopJump(kind, Math.min(levels, loopDepth));
  };

export const breakLoop = loopJump("break");
export const continueLoop = loopJump("continue");

export const returnFrom: Builtin = ({ args: [status] }, shell) => {
  throw new Departure("return", status === undefined ? shell.status : parseCount(status));
};

export const exit: Builtin = ({ args: [status] }, shell) => {
  throw new Departure(
    "exit",
    status === undefined ? (shell.statusBeforeTrap ?? shell.status) : parseCount(status) % 256,
  );
};

export const evaluate: Builtin = ({ args }, shell, { isTested }) => runText(shell, args.join(" "), { isTested });

export const dot: Builtin = (call, shell, { isTested }) => {
  call.options("");
  const [name] = call.expect("FILE", 1);
  const path = name.includes("/") ? name : findFile(call.files, name, shell.variables.get("PATH"), R_OK);
  if (path === undefined || !call.files.exists(path)) throw new Failure(`${name}: not found`);
  return runDotScript(shell, path, { isTested });
};

/** With no command it only keeps its redirections, which is done for it. */
export const exec: Builtin = function* (call, shell) {
  call.options("");
  if (call.args.length === 0) return;
  try {
    const path = locateProgram(call.files, call.args[0], shell.variables.get("PATH"));
    yield* becomeProgram(call.thread, path, call.args, shell.environment());
  } catch (error) {
    if (!(error instanceof Failure) || shell.options.has("interactive")) throw error;
    throw new Departure("exit", (yield* reported(shell, error, call)).status);
  }
};
