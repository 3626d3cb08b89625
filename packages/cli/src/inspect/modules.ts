/** What `pase inspect` and `pase disasm` share: finding the modules in a file, and printing safely. */
import { once } from "node:events";
import { printable, readInput, reading, ToolchainError } from "@pase/toolchain";
import { archiveFormat, describeFile, readArchive, xcoffWidth } from "@pase/xcoff";
import { type Command, Option } from "commander";
import { complain } from "../complaints.ts";

export interface Selection {
  readonly member?: string;
  readonly m?: string;
}

export interface Module {
  /** `FILE`, or `FILE(MEMBER)`. */
  readonly name: string;
  /** Undefined for a file that is not in an archive. */
  readonly member?: string;
  readonly bytes: Uint8Array;
}

const CHUNK_SIZE = 65_536;

export function withSelectionOptions(command: Command): Command {
  return command
    .option("--member <NAME>", "only this member of an archive")
    .addOption(new Option("-m <BITS>", "only the members of this width").choices(["32", "64"]));
}

/** The file itself, or the chosen members of an archive, which need not be XCOFF. */
export function modulesIn(path: string, { member, m: bits }: Selection): Module[] {
  const bytes = readInput(path);
  if (xcoffWidth(bytes) && member === undefined) return [{ name: path, bytes }];
  if (!archiveFormat(bytes)) {
    throw new ToolchainError(
      `${path} is not ${member === undefined ? "XCOFF" : "an archive"}: it is ${describeFile(bytes)}`,
    );
  }
  const members = reading(path, () => readArchive(bytes));
  const chosen = members.filter(
    ({ name, contents }) => (member ?? name) === name && (bits === undefined || xcoffWidth(contents) === Number(bits)),
  );
  if (chosen.length === 0 && members.length > 0) {
    throw new ToolchainError(`${path} has no such member; \`pase inspect ${path}\` lists them`);
  }
  return chosen.map(({ name, contents }) => ({ name: `${path}(${name})`, member: name, bytes: contents }));
}

/** Prints the lines as they are made, no faster than they are read. Returns the exit status. */
export async function printLines(lines: () => Iterable<string>): Promise<number> {
  let chunk = "";
  try {
    for (const line of lines()) {
      chunk += `${printable(line)}\n`;
      if (chunk.length < CHUNK_SIZE) continue;
      if (!process.stdout.write(chunk)) await once(process.stdout, "drain");
      chunk = "";
    }
    process.stdout.write(chunk);
    return 0;
  } catch (error) {
    // The reader has seen enough.
    if ((error as NodeJS.ErrnoException).code === "EPIPE") return 0;
    if (!(error instanceof ToolchainError)) throw error;
    process.stdout.write(chunk);
    complain(printable(error.message));
    return 1;
  }
}
