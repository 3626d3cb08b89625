import { FormatError } from "@pase/xcoff";

/** Faults in what the user gave. Each problem is a message of its own, and may have indented lines of detail. */
export class ToolchainError extends Error {
  override name = "ToolchainError";
  readonly problems: readonly string[];

  constructor(problems: string | readonly string[]) {
    const list = typeof problems === "string" ? [problems] : problems;
    super(list.join("\n"));
    this.problems = list;
  }
}

/** Runs `read`, and blames any damage that it finds on the file of that name. */
export function reading<Result>(name: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof FormatError ? new ToolchainError(`${name} is damaged: ${error.message}`) : error;
  }
}

/** Tells the user, through `report` or else on standard error. */
export function reportProblems(command: string, problems: readonly string[], report?: (text: string) => void): void {
  const text = problems.map((problem) => `${command}: ${printable(problem)}\n`).join("");
  if (report) report(text);
  else process.stderr.write(text);
}

/** Names come from files, and must not be able to steer a terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}
