/** Feeds the shell damaged copies of its own test scripts: to parse, and to run in a machine of their own. */

import { byteString, bytesOf } from "@pase/kernel";
import { Machine } from "@pase/machine";
import { parseCommand } from "../../packages/shell/src/syntax/parser.ts";
import { Source, SyntaxFailure } from "../../packages/shell/src/syntax/source.ts";
import { casesIn, SCRIPT_FILES } from "../shell/cases.ts";
import { mutate, type Random, seeded } from "./mutate.ts";

const SCRIPTS = SCRIPT_FILES.flatMap(casesIn).map(({ script }) => script);
const FRAGMENTS = [
  ..."$( $(( )) ${ ${# :- %% << <<- >& <> ;; && || if then fi case in esac for while do done f() eval alias $@ -- 99999999999".split(
    " ",
  ),
  ..."\"'`\\(){}[]|&;<>$#~*?!=%-\n\r\t \0\xff",
  "\\\n",
];
const ALIASES = new Map(Object.entries({ echo: "echo ", cat: "{ cat", if: "x", t: "f; t 'a", f: "t\n" }));
const MOST_REPEATS = 3000;
const LIMITS = { timeout: 300, maxOutput: 2 ** 20, cwd: "/tmp" };

function damaged(random: Random): string {
  const pick = <T>(choices: readonly T[]): T => choices[random(choices.length)];
  let text = pick(SCRIPTS);
  if (random(4) === 0) return byteString(mutate(bytesOf(text), random));
  for (let count = 1 + random(4); count > 0; count--) {
    const [at, borrowed] = [random(text.length), pick(SCRIPTS).slice(random(200)).slice(0, random(40))];
    const addition = pick([pick(FRAGMENTS), pick(FRAGMENTS), borrowed, ""]).repeat(
      random(20) === 0 ? random(MOST_REPEATS) : 1,
    );
    text = text.slice(0, at) + addition + text.slice(at + pick([0, 1, random(20)]));
  }
  return text;
}

/** The script's commands, or undefined if it is refused. */
function parse(source: Source): unknown[] | undefined {
  try {
    for (const commands = []; ; ) {
      const { value } = parseCommand(source, ALIASES).next();
      if (value === undefined) return commands;
      commands.push(value);
    }
  } catch (error) {
    if (error instanceof SyntaxFailure) return undefined;
    throw error;
  }
}

export const TARGETS: Record<string, (script: string) => boolean | Promise<boolean>> = {
  parser: (script) => parse(new Source(script, { isFile: true })) !== undefined,
  async execution(script) {
    const { stopped, stderr, exitCode } = await new Machine({ clock: 0 }).run(
      "sh",
      ["-c", "cat >/home/script; sh /home/script"],
      { ...LIMITS, stdin: bytesOf(script) },
    );
    if (stopped === "internal") throw new Error(stderr.slice(stderr.lastIndexOf("pase: ")));
    return exitCode === 0;
  },
};

export async function tryCase(target: string, seed: number): Promise<boolean> {
  try {
    return await TARGETS[target](damaged(seeded(seed)));
  } catch (cause) {
    throw new Error(`${target}, seed ${seed}`, { cause });
  }
}
