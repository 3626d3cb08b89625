import { type ByteString, componentsOf, isErrno } from "@pase/kernel";
import type { Builtin } from "../execution/shell.ts";
import { explain, Failure } from "../failure.ts";
import { logicalDirectory, wantsPhysical } from "../utilities/paths.ts";

/** Removes `.` and `..` by the text alone, so that `cd link; cd ..` comes back. */
function withoutDots(path: ByteString): ByteString {
  const names: ByteString[] = [];
  for (const name of componentsOf(path)) {
    if (name === "..") names.pop();
    else if (name !== ".") names.push(name);
  }
  return `/${names.join("/")}`;
}

export const cd: Builtin = function* (call, shell) {
  const [{ files }, { variables }, isPhysical] = [call, shell, wantsPhysical(call)];
  const [operand] = call.expect("[-L|-P] [DIRECTORY]", 0, 1);
  const variable = operand === undefined ? "HOME" : operand === "-" ? "OLDPWD" : undefined;
  const wanted = variable ? variables.get(variable) : operand;
  if (wanted === undefined) throw new Failure(`${variable} is not set`);
  const bases = /^(\/|\.\.?(\/|$))/.test(wanted) ? [] : (variables.get("CDPATH")?.split(":") ?? []);
  const base = bases.find((directory) => files.exists(`${directory || "."}/${wanted}/`));
  const path = base ? `${base}/${wanted}` : wanted || ".";
  const before = logicalDirectory(files, variables.get("PWD"));
  const logical = withoutDots(path.startsWith("/") ? path : `${before}/${path}`);
  try {
    files.changeDirectory(isPhysical ? path : logical);
  } catch (error) {
    throw isErrno(error) ? new Failure(explain(wanted, error)) : error;
  }
  variables.change("OLDPWD", { value: before, exported: true });
  variables.change("PWD", { value: isPhysical ? files.workingDirectory() : logical, exported: true });
  if (base || operand === "-") yield* call.print(`${variables.get("PWD")}\n`);
};
