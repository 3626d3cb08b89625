import { type GuestThread, Register, Signal, type SignalName } from "@pase/kernel";
import { hex } from "../../trace/ile-values.ts";
import {
  callerWithLines,
  oneInstruction,
  overInstruction,
  type Plan,
  returnTo,
  stepLine,
} from "../control/stepping.ts";
import { Focus } from "../focus.ts";
import { Mistake } from "../mistake.ts";
import { isResumable, REGISTER_COUNT } from "../program/frames.ts";
import { numberedRegister } from "../values/registers.ts";
import { Scope } from "../values/scope.ts";
import { showValue } from "../values/show.ts";
import { constant, integerOf, scalarOf } from "../values/value.ts";
import { type Command, type Commands, type Departure, parseCount, type Workbench } from "./command.ts";

const FRAMES_SEARCHED = 500;
const FIRST_FLOAT_RESULT = REGISTER_COUNT + 1;

const run = ({ isAtEntry }: Workbench): Departure => (isAtEntry ? {} : { kills: true, next: "run" });

function* repeated(thread: GuestThread, count: number, once: (thread: GuestThread) => Plan): Plan {
  let current = thread;
  for (let done = 0; done < count; done++) current = yield* once(current);
  return current;
}

function stepping(
  alias: string,
  summary: string,
  unit: "line" | "instruction",
  once: (thread: GuestThread) => Plan,
): Command {
  return {
    aliases: [alias],
    usage: "[COUNT]",
    summary,
    repeats: true,
    run({ focus: { guest: thread }, isAtEntry }, count) {
      if (unit === "line" && !new Focus(thread).scope.site.row && !callerWithLines(thread)) {
        const advice = isAtEntry ? "`start` runs to main." : "Use `stepi`, `nexti` or `finish`, or build with -g.";
        throw new Mistake(`There are no source lines here. ${advice}`);
      }
      return {
        plan: { thread, steps: repeated(thread, parseCount(count, 1), once) },
        showsInstruction: unit === "instruction",
      };
    },
  };
}

/** What a function has just left in the registers. */
function showResult(returned: Scope, { paseFrame, image }: Focus): string[] {
  const type = returned.site.code?.go ? undefined : returned.functions[0]?.result;
  const first = numberedRegister(paseFrame, Register.result);
  if (type === undefined) return [`r3 = ${integerOf(first)} (${hex(BigInt.asUintN(image.bits, integerOf(first)))})`];
  if (["void", "structure", "array", "complex"].includes(type.kind) || type.size > 8) return [];
  if (type.kind === "float")
    return [`Returned ${showValue(image, constant(type, scalarOf(numberedRegister(paseFrame, FIRST_FLOAT_RESULT))))}`];
  const low = BigInt.asUintN(32, integerOf(numberedRegister(paseFrame, Register.result + 1)));
  const value = type.size > first.type.size ? (integerOf(first) << 32n) | low : integerOf(first);
  return [`Returned ${showValue(image, constant(type, value))}`];
}

export const RUNNING: Commands = {
  run: { aliases: ["r"], summary: "Run the program from its beginning", run },
  start: {
    summary: "Run the program from its beginning, and stop in main",
    run(bench) {
      const name = bench.main;
      bench.breakpoints.add({ trigger: { kind: "function", name }, text: name, isTemporary: true });
      return run(bench);
    },
  },
  continue: {
    aliases: ["c"],
    summary: "Go on until something stops the program",
    repeats: true,
    run: ({ focus }) => focus && {},
  },
  next: stepping("n", "Run to the next source line, over calls", "line", (thread) => stepLine(thread, false)),
  step: stepping("s", "Run to the next source line, into calls", "line", (thread) => stepLine(thread, true)),
  nexti: stepping("ni", "Run one instruction, or one whole call", "instruction", overInstruction),
  stepi: stepping("si", "Run one instruction", "instruction", oneInstruction),
  finish: {
    summary: "Run until the selected frame returns, and show its result",
    repeats: true,
    run({ focus }) {
      const outer = focus.frames(focus.level + FRAMES_SEARCHED).slice(focus.level + 1);
      const caller = outer.find(isResumable);
      if (!caller?.inner) throw new Mistake("This frame has no PASE caller to return to.");
      const returned = new Scope(caller.inner);
      return {
        plan: { thread: caller.thread, steps: returnTo(caller) },
        epilogue: (after) => (caller.isCalling ? showResult(returned, after) : []),
      };
    },
  },
  signal: {
    usage: "NAME",
    summary: "Send a signal to the program, and go on",
    example: "signal SIGINT",
    run({ focus }, text) {
      const name = text.toUpperCase().replace(/^(SIG)?/, "SIG");
      if (!Object.hasOwn(Signal, name)) throw new Mistake(`There is no signal ${name}.`);
      return { signal: { process: focus.thread.process, number: Signal[name as SignalName] } };
    },
  },
  quit: { aliases: ["q", "exit"], summary: "End the program, and leave", run: () => ({ kills: true, next: "quit" }) },
};
