import { writeWhole } from "../complaints.ts";
import { styleFor } from "../style.ts";

export const STANDARD_OUTPUT = 1;
export const style = styleFor(STANDARD_OUTPUT);

/** Text that came from the program or its files must have been through `printableLine`. */
export function say(...lines: string[]): void {
  writeWhole(STANDARD_OUTPUT, lines.map((line) => `${line.trimEnd()}\n`).join(""));
}
