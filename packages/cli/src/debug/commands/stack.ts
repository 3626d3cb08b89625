import { ileStackOf } from "@pase/bridge";
import { printableLine } from "@pase/machine";
import { listMessages } from "@pase/runtime";
import { Focus } from "../focus.ts";
import { Mistake } from "../mistake.ts";
import { siteOfFrame } from "../program/frames.ts";
import { isGoRuntime, type Site } from "../program/symbols.ts";
import { say } from "../screen.ts";
import { showCode, showFrame } from "../views/frames.ts";
import { type Commands, parseCount } from "./command.ts";

const FRAMES_SHOWN = 50;
const FRAMES_SEARCHED = 20;

const numbered = (level: number): string => `#${level}`.padEnd(3);

function select(focus: Focus, level: number): undefined {
  const frame = level < 0 ? undefined : focus.frames(level + 1)[level];
  if (frame === undefined) throw new Mistake(`There is no frame ${level < 0 ? "below #0" : `#${level}`}.`);
  focus.level = level;
  say(`${numbered(level)} ${showFrame(frame, focus)}`, ...showCode(frame));
}

/** Most threads wait in the library, so the frame that tells them apart is the program's own. */
function summary(focus: Focus): string {
  const frames = focus.frames(FRAMES_SEARCHED);
  const isOwn = ({ module, code }: Site): boolean => module !== undefined && !isGoRuntime(code);
  const frame = frames.find((each) => each.side === "ile" || isOwn(siteOfFrame(each))) ?? frames[0];
  const reason = focus.thread.waitingFor?.reason;
  return `${frame ? showFrame(frame, focus) : "(built in)"}${reason ? `, ${printableLine(reason)}` : ""}`;
}

export const STACK: Commands = {
  backtrace: {
    aliases: ["bt", "where"],
    usage: "[COUNT]",
    summary: "Show the call stack, with PASE and ILE frames together",
    run({ focus }, text) {
      const count = parseCount(text, FRAMES_SHOWN);
      const frames = focus.frames(count + 1);
      for (const [level, frame] of frames.slice(0, count).entries())
        say(`${numbered(level)} ${showFrame(frame, focus)}`);
      if (frames.length > count) say(`There are more. \`backtrace ${10 * count}\` goes further.`);
      if (frames.length === 0) say("This thread runs a program that is built into the emulator.");
    },
  },
  frame: {
    aliases: ["f"],
    usage: "[NUMBER]",
    summary: "Select a frame, or show the selected one",
    run: ({ focus }, text) => select(focus, parseCount(text, focus.level, 0)),
  },
  up: {
    usage: "[COUNT]",
    summary: "Select the caller's frame",
    repeats: true,
    run: ({ focus }, text) => select(focus, focus.level + parseCount(text, 1)),
  },
  down: {
    usage: "[COUNT]",
    summary: "Select the callee's frame",
    repeats: true,
    run: ({ focus }, text) => select(focus, focus.level - parseCount(text, 1)),
  },
  threads: {
    summary: "List the threads of all the processes",
    run({ threads, focus }) {
      const isOneProcess = new Set([...threads.values()].map(({ process }) => process)).size === 1;
      for (const [number, thread] of threads) {
        const owner = isOneProcess ? "" : `${printableLine(thread.process.name)} (process ${thread.process.pid})  `;
        const isSelected = thread === focus.thread;
        say(
          `${isSelected ? "*" : " "} ${String(number).padStart(2)}  ${owner}${summary(isSelected ? focus : new Focus(thread))}`,
        );
      }
    },
  },
  thread: {
    aliases: ["t"],
    usage: "NUMBER",
    summary: "Select a thread",
    run(bench, text) {
      const { focus, threads } = bench;
      const thread = threads.get(parseCount(text, 0));
      if (thread === undefined) throw new Mistake(`There is no thread ${text}. \`threads\` lists them.`);
      if (thread !== focus.thread) bench.focus = new Focus(thread);
      if (bench.focus.frame) select(bench.focus, 0);
    },
  },
  joblog: {
    summary: "Show the job log so far",
    run({ focus }) {
      const lines = listMessages(ileStackOf(focus.thread)[0]?.job.log ?? []);
      say(...(lines.length > 0 ? lines.map(printableLine) : ["The job log is empty."]));
    },
  },
};
