import { suggestion } from "../../spelling.ts";
import { Mistake } from "../mistake.ts";
import { say, style } from "../screen.ts";
import { CODE } from "./code.ts";
import type { Command, Commands } from "./command.ts";
import { DATA } from "./data.ts";
import { RUNNING } from "./running.ts";
import { STACK } from "./stack.ts";
import { STOPPING } from "./stopping.ts";

const USAGE_WIDTH = 26;
const NOTES = [
  "PLACE is main, report.c:12, 12, 0x10000420, *$lr, or for a breakpoint LIB/PGM.",
  "EXPR is C, with variables where there is DWARF, and registers such as $r3, $f1 and $pc.",
  "Ctrl-C stops a running program. An empty line repeats a step.",
];

const usageOf = (name: string, { usage }: Command): string => (usage ? `${name} ${usage}` : name);

function explain(name: string, command: Command): string[] {
  const { summary, aliases, example } = command;
  const more = [aliases && `Also: ${aliases.join(", ")}`, example && `Example: ${example}`];
  return [style.bold(usageOf(name, command)), ...[`${summary}.`, ...more].flatMap((line) => (line ? `  ${line}` : []))];
}

const help: Command = {
  aliases: ["h", "?"],
  usage: "[COMMAND]",
  summary: "List the commands, or explain one",
  run(_, topic) {
    if (topic !== "") return void say(...explain(...findCommand(topic)));
    for (const [heading, commands] of Object.entries(GROUPS)) {
      say(style.bold(heading));
      for (const [name, command] of Object.entries(commands))
        say(`  ${usageOf(name, command).padEnd(USAGE_WIDTH)}${command.summary}`);
    }
    say("", ...NOTES);
  },
};

const GROUPS: Readonly<Record<string, Commands>> = {
  Running: RUNNING,
  Stopping: STOPPING,
  Stack: STACK,
  Data: DATA,
  Code: CODE,
  Help: { help },
};

export const COMMANDS: Commands = Object.assign({}, ...Object.values(GROUPS));

/** By its name, an alias, or a beginning that no other name has. */
export function findCommand(word: string): [name: string, command: Command] {
  const all = Object.entries(COMMANDS);
  const exact = all.find(([name, { aliases }]) => name === word || aliases?.includes(word));
  const begun = all.filter(([name]) => name.startsWith(word));
  if (exact || begun.length === 1) return exact ?? begun[0];
  if (begun.length > 1) throw new Mistake(`${word} could be ${begun.map(([name]) => name).join(" or ")}.`);
  throw new Mistake(`There is no command ${word}.${suggestion(word, Object.keys(COMMANDS)) || " `help` lists them."}`);
}

/** gdb's `info registers` is `registers` here, and so on. */
const INFO = /^i(?:nfo)?\s+(\S+)/;
const TOPICS = ["breakpoints", "locals", "registers", "threads", "frame", "maps"];

export function parseLine(line: string): { name: string; command: Command; argument: string; format: string } {
  const plain = line.replace(INFO, (_, topic: string) =>
    topic === "args" ? "locals" : (TOPICS.find((each) => each.startsWith(topic)) ?? topic),
  );
  const [, word, format = "", argument] = /^(.[^\s/*$]*)(?:\/(\S*))?\s*(.*)$/s.exec(plain) ?? [];
  const [name, command] = findCommand(word);
  const isMissing = argument === "" && command.usage !== undefined && !command.usage.startsWith("[");
  if (isMissing || (argument !== "" && command.usage === undefined))
    throw new Mistake(`Usage: ${usageOf(name, command)}`);
  return { name, command, argument, format };
}
