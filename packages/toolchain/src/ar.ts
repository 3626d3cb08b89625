import { basename, resolve } from "node:path";
import { type ArchiveMember, archiveFormat, describeFile, readArchive, writeArchive, xcoffWidth } from "@pase/xcoff";
import { expandResponseFiles } from "./driver/command-line.ts";
import { isFile, readInput, readText, writeWhole } from "./files.ts";
import { printable, reading, reportProblems, ToolchainError } from "./toolchain-error.ts";

export interface ArOptions {
  readonly cwd?: string;
  /** Takes listings. Without it they go to standard output. */
  readonly print?: (text: string) => void;
  /** Takes errors. Without it they go to standard error. */
  readonly report?: (text: string) => void;
}

interface Job {
  readonly archive: string;
  readonly members: ArchiveMember[];
  readonly names: readonly string[];
  readonly cwd: string;
  readonly print: (text: string) => void;
  /** Whether -X lets the command see a member. */
  readonly sees: (member: ArchiveMember) => boolean;
}

/** Each returns the new members, if it changes the archive. */
const OPERATIONS: Record<string, (job: Job) => ArchiveMember[] | undefined> = {
  r: replace,
  q: (job) => [...job.members, ...readMembers(job)],
  d: (job) => {
    const doomed = new Set(job.names.length > 0 ? select(job) : []);
    return job.members.filter((member) => !doomed.has(member));
  },
  t: (job) => {
    job.print(
      select(job)
        .map(({ name }) => `${printable(name)}\n`)
        .join(""),
    );
    return undefined;
  },
  x: (job) => {
    for (const { name, contents } of select(job)) writeWhole(resolve(job.cwd, basename(name)), contents);
    return undefined;
  },
  s: (job) => job.members,
};
/** The archive is always created, indexed and free of dates, so these change nothing. */
const MODIFIERS = /[csuvDo-]/g;
const USAGE = "usage: pase ar [-X32|-X64|-X32_64] r|q|d|t|x|s ARCHIVE [FILES...]";

/** Does what `pase ar ARGS` does, and returns its exit status. */
export function ar(
  args: readonly string[],
  { cwd = process.cwd(), print = (text) => process.stdout.write(text), report }: ArOptions = {},
): number {
  try {
    const { key, widths, archive, names } = parseArguments(expandResponseFiles(args, (path) => readText(cwd, path)));
    const path = resolve(cwd, archive);
    const members = isFile(path) || !"rq".includes(key) ? readExisting(path, archive) : [];
    const sees = ({ contents }: ArchiveMember): boolean => widths.includes(String(xcoffWidth(contents) ?? ""));
    const changed = OPERATIONS[key]({ archive, members, names, cwd, print, sees });
    if (changed)
      writeWhole(
        path,
        reading(`a member of ${archive}`, () => writeArchive(changed)),
      );
    return 0;
  } catch (error) {
    if (!(error instanceof ToolchainError)) throw error;
    reportProblems("pase ar", error.problems, report);
    return 1;
  }
}

function parseArguments(args: readonly string[]): { key: string; widths: string; archive: string; names: string[] } {
  const rest = [...args];
  let widths = "32_64";
  let letters = "";
  while (rest.length > 0 && (letters === "" || rest[0].startsWith("-"))) {
    const word = rest.shift() as string;
    if (word.startsWith("-X")) widths = (word.slice(2) || rest.shift() || "").replace("any", "32_64");
    else letters += word;
  }
  const key = letters.replace(MODIFIERS, "") || (letters.includes("s") ? "s" : "");
  const [archive, ...names] = rest;
  if (!Object.hasOwn(OPERATIONS, key) || archive === undefined || !/^(32|64|32_64)$/.test(widths))
    throw new ToolchainError(USAGE);
  return { key, widths, archive, names };
}

function readExisting(path: string, name: string): ArchiveMember[] {
  const bytes = readInput(path, name);
  if (!archiveFormat(bytes)) throw new ToolchainError(`${name} is not an archive: it is ${describeFile(bytes)}`);
  return reading(name, () => readArchive(bytes));
}

function readMembers({ names, cwd }: Job): ArchiveMember[] {
  return names.map((name) => ({ name: basename(name), contents: readInput(resolve(cwd, name), name) }));
}

/** A file replaces the member of its name and width. Files of one name in one command are all kept. */
function replace(job: Job): ArchiveMember[] {
  const identity = ({ name, contents }: ArchiveMember): string => `${xcoffWidth(contents)} ${name}`;
  const places = new Map<string, number[]>(job.members.map((member) => [identity(member), []]));
  job.members.forEach((member, index) => {
    places.get(identity(member))?.push(index);
  });
  const members = [...job.members];
  for (const member of readMembers(job)) members[places.get(identity(member))?.shift() ?? members.length] = member;
  return members;
}

function select({ archive, members, names, sees }: Job): ArchiveMember[] {
  const visible = members.filter(sees);
  const wanted = new Set(names.map((name) => basename(name)));
  const present = new Set(visible.map(({ name }) => name));
  const absent = [...wanted].filter((name) => !present.has(name));
  if (absent.length > 0) throw new ToolchainError(absent.map((name) => `${archive} has no member ${name}`));
  return visible.filter(({ name }) => wanted.size === 0 || wanted.has(name));
}
