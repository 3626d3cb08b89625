import { decodeText } from "@pase/ccsid";
import { type BuiltinProgram, bytesOf } from "@pase/kernel";
import { copyEnvironment, FAILED_COMMAND_STATUS, runPresenting, writeLines } from "./jobs/commands.ts";
import { runIle } from "./jobs/hosting.ts";

const OPTIONS: Readonly<Record<string, string>> = {
  b: "do not convert the command's standard streams",
  e: "copy the environment to ILE first",
  E: "convert standard error, even with -b",
  h: "show this help",
  i: "run in this job, and not in a new one",
  I: "convert standard input, even with -b",
  k: "keep spooled files after showing them",
  K: "keep the new job's log as a spooled file",
  n: "leave the ids off messages",
  O: "convert standard output, even with -b",
  p: "ignored",
  q: "show no messages",
  s: "show no spooled files",
  v: "show the command before running it",
};

const USAGE = `usage: system [-${Object.keys(OPTIONS).join("")}] COMMAND [PARAMETERS...]`;

/** `system`: runs one CL command from a shell. */
export const system: BuiltinProgram = function* (thread, argv, environment) {
  const decode = (text: string): string => decodeText(bytesOf(text), thread.process.files.ccsid);
  const words = argv.slice(1).map(decode);
  const given = new Set<string>();
  while (words[0]?.startsWith("-")) {
    const letters = (words.shift() as string).slice(1);
    if (letters === "-") break;
    for (const letter of letters) given.add(letter);
  }
  if (given.has("h")) {
    yield* writeLines(thread, 1, [USAGE, ...Object.entries(OPTIONS).map(([letter, help]) => `  -${letter}  ${help}`)]);
    return 0;
  }
  const unknown = [...given].find((letter) => !Object.hasOwn(OPTIONS, letter));
  if (unknown || words.length === 0) {
    yield* writeLines(thread, 2, [...(unknown ? [`system: there is no option -${unknown}`] : []), USAGE]);
    return FAILED_COMMAND_STATUS;
  }
  const command = words.join(" ");
  if (given.has("v")) yield* writeLines(thread, 1, [command]);
  const succeeded = yield* runIle(thread, (entry) => {
    if (given.has("e")) copyEnvironment(entry.job, environment.map(decode));
    return runPresenting(entry, command, {
      messagesOnSuccess: !given.has("q"),
      messagesOnFailure: !given.has("q"),
      omitsIds: given.has("n"),
      showsSpooledFiles: !given.has("s"),
      keepsSpooledFiles: given.has("k"),
      filters: ["I", "O", "E"].map((letter) => given.has(letter) || !given.has("b")),
      spawns: !given.has("i"),
      printsJobLog: given.has("K"),
    });
  });
  return succeeded ? 0 : FAILED_COMMAND_STATUS;
};
