import { reading } from "@pase/toolchain";
import { describeFile, XcoffFile, xcoffWidth } from "@pase/xcoff";
import { commandLine } from "../command-line.ts";
import { type Module, modulesIn, printLines, type Selection, withSelectionOptions } from "../inspect/modules.ts";
import { type Structure, structureOf } from "../inspect/structure.ts";
import { describeStructure, PARTS, type Part, table } from "../inspect/structure-text.ts";

type Flags = Selection & Partial<Record<Part | "json", boolean>>;

const PART_HELP: Record<Part, string> = {
  headers: "show the entry point, limits and library path",
  sections: "show the sections",
  imports: "show what it needs, by library",
  exports: "show what it offers",
  toc: "show the table of contents: the addresses that its code loads through r2",
  functions: "show its functions",
};

const structureIn = ({ name, bytes }: Module): Structure | undefined =>
  xcoffWidth(bytes) && reading(name, () => structureOf(new XcoffFile(bytes)));

function memberRow({ name, member = "", bytes }: Module): string[] {
  const width = xcoffWidth(bytes);
  return [
    member,
    `${bytes.length} bytes`,
    width ? `${width}-bit ${reading(name, () => new XcoffFile(bytes).kind)}` : describeFile(bytes),
  ];
}

function* describe(path: string, flags: Flags): Generator<string> {
  const modules = modulesIn(path, flags);
  const isArchive = modules.every(({ member }) => member !== undefined);
  const asked = PARTS.filter((part) => flags[part]);
  if (flags.json) {
    const members = modules.map((module) => ({ member: module.member, ...structureIn(module) }));
    yield JSON.stringify(isArchive ? { kind: "archive", members } : members[0], undefined, 2);
  } else if (isArchive && flags.member === undefined && asked.length === 0) {
    yield* [`${path}: archive`, "", `Members (${modules.length})`, ...table(modules.map(memberRow))];
    yield* ["", "--member NAME shows one of them."];
  } else {
    for (const module of modules) {
      if (module !== modules[0]) yield "";
      const structure = structureIn(module);
      yield* structure
        ? describeStructure(module.name, structure, asked)
        : [`${module.name}: ${describeFile(module.bytes)}`];
    }
  }
}

export function main(args: string[]): Promise<number> {
  const command = commandLine("inspect", "pase inspect ./hello", "pase inspect --exports -m64 libz.a").argument(
    "<FILE>",
  );
  for (const part of PARTS) command.option(`--${part}`, PART_HELP[part]);
  withSelectionOptions(command).option("--json", "print all of it as JSON").parse(args, { from: "user" });
  return printLines(() => describe(command.args[0], command.opts()));
}
