/** The built-ins that set parameters and options. */
import { type ByteString, isErrno, type Task } from "@pase/kernel";
import { applyOptions, OPTION_NAMES } from "../execution/options.ts";
import type { Builtin, Shell } from "../execution/shell.ts";
import { singleQuoted } from "../execution/simple-command.ts";
import { separatorsOf } from "../expansion/expand.ts";
import { joinPieces, type Piece, splitFields } from "../expansion/fields.ts";
import { Failure } from "../failure.ts";
import { type Invocation, parseCount } from "../invocation.ts";
import { readLine, STDIN, writeError } from "../streams.ts";
import { isName } from "../syntax/tree.ts";

function checkedName(name: ByteString): string {
  if (!isName(name)) throw new Failure(`${name}: not a valid name`);
  return name;
}

/** Takes `NAME` or `NAME=value`. `prepare` sees the name before it is assigned. */
function declare(shell: Shell, argument: ByteString, prepare?: (name: string) => void): string {
  const name = checkedName(argument.split("=", 1)[0]);
  prepare?.(name);
  if (name !== argument) shell.assign(name, argument.slice(name.length + 1));
  return name;
}

const marking = (attribute: "exported" | "readonly"): Builtin =>
  function* (call, shell) {
    call.options("p");
    for (const argument of call.args) shell.variables.change(declare(shell, argument), { [attribute]: true });
    if (call.args.length > 0) return;
    const marked = shell.variables.sorted().filter(([name, variable]) => variable[attribute] && isName(name));
    yield* call.printLines(
      marked.map(([name, { value }]) => `${call.name} ${name}${value === undefined ? "" : `=${singleQuoted(value)}`}`),
    );
  };

export const exportNames = marking("exported");
export const readonly = marking("readonly");

export const local: Builtin = ({ args }, shell) => {
  const { scope, variables } = shell;
  if (!scope) throw new Failure("not in a function");
  for (const argument of args) declare(shell, argument, (name) => variables.saveIn(scope, name));
};

export const unset: Builtin = (call, { functions, variables }) => {
  const ofFunctions = [...call.options("fv").keys()].at(-1) === "f";
  for (const name of call.args) {
    if (ofFunctions) functions.delete(name);
    else variables.unset(checkedName(name));
  }
};

export const set: Builtin = function* (call, shell) {
  const { options, variables } = shell;
  const { operands, endedExplicitly, listing } = applyOptions(options, call.args);
  if (operands.length > 0 || endedExplicitly) shell.positional = operands;
  if (listing === "-")
    yield* call.printLines(OPTION_NAMES.map((name) => name.padEnd(16) + (options.has(name) ? "on" : "off")));
  if (listing === "+")
    yield* call.printLines(OPTION_NAMES.map((name) => `set ${options.has(name) ? "-" : "+"}o ${name}`));
  if (call.args.length > 0) return;
  yield* call.printLines(
    variables
      .sorted()
      .flatMap(([name, { value }]) => (value !== undefined && isName(name) ? [`${name}=${singleQuoted(value)}`] : [])),
  );
};

export const shift: Builtin = ({ args: [text = "1"] }, shell) => {
  const count = parseCount(text);
  if (count > shell.positional.length) throw new Failure(`there are only ${shell.positional.length} parameters`);
  shell.positional = shell.positional.slice(count);
};

/** Adds a line to `pieces`. Returns whether it had its newline. */
function* readPieces({ files }: Invocation, isRaw: boolean, pieces: Piece[]): Task<boolean> {
  for (;;) {
    const line = (yield* readLine(files, STDIN)).replaceAll("\0", "");
    const parts = isRaw ? [line] : line.split(/\\(.?)/s);
    for (const [index, text] of parts.entries()) {
      pieces.push(index % 2 === 0 ? { text: text.replace("\n", ""), kind: "expanded" } : { text, kind: "quoted" });
    }
    if (parts.at(-2) !== "\n") return line.endsWith("\n");
    pieces.splice(-2);
  }
}

export const read: Builtin = function* (call, shell) {
  const options = call.options("rp:");
  const names = call.expect("[-r] [-p PROMPT] NAME...", 1).map(checkedName);
  if (options.has("p") && call.files.isTerminal(STDIN)) yield* writeError(call.files, options.get("p") ?? "");
  const pieces: Piece[] = [];
  let isWhole = false;
  try {
    isWhole = yield* readPieces(call, options.has("r"), pieces);
  } catch (error) {
    if (!isErrno(error, "EINTR")) throw error;
  }
  const fields = splitFields(pieces, separatorsOf(shell), names.length);
  for (const [index, name] of names.entries()) shell.assign(name, joinPieces(fields[index] ?? []));
  return Number(!isWhole);
};

export const getopts: Builtin = function* (call, shell) {
  const [letters, name, ...given] = call.expect("LETTERS NAME [ARGUMENT...]", 2);
  const [{ variables, optionProgress }, args] = [shell, given.length > 0 ? given : shell.positional];
  // As in dash, OPTIND is past a group of options as soon as its first is taken.
  const offset = optionProgress && optionProgress.index === variables.find("OPTIND") ? optionProgress.offset : 0;
  let next = Math.max(parseCount(variables.get("OPTIND") || "1"), 1) - 1;
  const finish = (letter: string, value?: ByteString, nextOffset = 0): void => {
    shell.assign(checkedName(name), letter);
    if (value === undefined) variables.unset("OPTARG");
    else shell.assign("OPTARG", value);
    shell.assign("OPTIND", String(next + 1));
    shell.optionProgress = { index: variables.find("OPTIND"), offset: nextOffset };
  };

  if (offset === 0 && (args[next] === "--" || !/^-./s.test(args[next] ?? ""))) {
    if (args[next] === "--") next++;
    finish("?");
    return 1;
  }
  const [group = "", at] = offset === 0 ? [args[next++], 1] : [args[next - 1], offset];
  const [letter, rest] = [group.slice(at, at + 1), group.slice(at + 1)];
  const isKnown = letter !== ":" && letters.includes(letter);
  const takesValue = isKnown && letters.includes(`${letter}:`);
  const nextOffset = takesValue || rest === "" ? 0 : at + 1;
  if (isKnown && (!takesValue || rest !== "" || next < args.length))
    finish(letter, takesValue ? rest || args[next++] : undefined, nextOffset);
  else if (letters.startsWith(":")) finish(isKnown ? ":" : "?", letter, nextOffset);
  else {
    yield* shell.complain(isKnown ? `-${letter} needs a value` : `unknown option -${letter}`);
    finish("?", undefined, nextOffset);
  }
  return 0;
};
