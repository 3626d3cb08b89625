import { printableLine } from "@pase/machine";
import { suggestion } from "../../spelling.ts";
import { hex } from "../../trace/ile-values.ts";
import { type Breakpoint, Watch } from "../control/breakpoints.ts";
import { Mistake } from "../mistake.ts";
import { addressesOf, functionNames, type Place } from "../program/places.ts";
import { say } from "../screen.ts";
import { evaluateText } from "../values/evaluate.ts";
import { showValue } from "../values/show.ts";
import { parseExpression } from "../values/syntax.ts";
import { inMemory } from "../values/value.ts";
import { showAddress } from "../views/frames.ts";
import { type Commands, parseCount, parsePlace, type Workbench } from "./command.ts";

const MOST_WATCHED_BYTES = 65_536;

function splitCondition(text: string): { subject: string; condition: Breakpoint["condition"] } {
  const [, subject, condition] = /^(.*?)(?:(?:^|\s+)if\b(.*))?$/s.exec(text) ?? [];
  return { subject, condition: condition === undefined ? undefined : parseExpression(condition) };
}

function whereabouts(bench: Workbench, place: Place): string {
  if (!bench.isRunning) return "is set for the next run.";
  const { image } = bench.focus;
  const [first, ...others] = new Set(addressesOf(image, place));
  if (first !== undefined)
    return `in ${showAddress(image, first)}${others.length > 0 ? `, and ${others.length} more` : ""}`;
  if (place.kind === "address") throw new Mistake(`There is no code at ${hex(place.value)}.`);
  if (place.kind === "line")
    return "waits for a library with that line: the program has none. Lines need a build with -g.";
  return printableLine(
    `waits for ILE code, or a library's function, called ${place.name}.${suggestion(place.name, functionNames(image))}`,
  );
}

function setBreakpoint(bench: Workbench, text: string, isTemporary: boolean): undefined {
  const { subject, condition } = splitCondition(text);
  const trigger = parsePlace(bench, subject);
  const where = whereabouts(bench, trigger);
  const shown = subject === "" && trigger.kind === "address" ? `${hex(trigger.value)} ${text}` : text;
  say(`Breakpoint ${bench.breakpoints.add({ trigger, text: shown.trim(), condition, isTemporary }).number} ${where}`);
}

export const STOPPING: Commands = {
  break: {
    aliases: ["b"],
    usage: "[PLACE] [if EXPR]",
    summary: "Stop at a function, FILE:LINE or address, or in an ILE program or procedure",
    example: "break report.c:12 if count > 3",
    run: (bench, text) => setBreakpoint(bench, text, false),
  },
  tbreak: {
    usage: "[PLACE] [if EXPR]",
    summary: "The same, once only",
    example: "tbreak QCMDEXC",
    run: (bench, text) => setBreakpoint(bench, text, true),
  },
  watch: {
    usage: "EXPR [if EXPR]",
    summary: "Stop when a value in memory changes, or gains or loses a tag",
    example: "watch order.total if order.total < 0",
    run({ focus, breakpoints }, text) {
      const { subject, condition } = splitCondition(text);
      const { image, scope } = focus;
      const { type, address } = evaluateText(subject, scope);
      if (address === undefined)
        throw new Mistake("That is not in memory. To watch an address, write *(int *)ADDRESS.");
      if (type.size === 0 || type.size > MOST_WATCHED_BYTES)
        throw new Mistake(`Only 1 to ${MOST_WATCHED_BYTES} bytes can be watched.`);
      const value = inMemory(image, type, address);
      value.read();
      const trigger = new Watch(image, image.memory.addressOf(address), type.size, () => showValue(image, value));
      say(
        `Watchpoint ${breakpoints.add({ trigger, text: `watch ${text}`, condition }).number} on ${type.size} bytes at ${hex(address)}`,
      );
    },
  },
  catch: {
    usage: "[ID]",
    summary: "Stop when a message with this id is sent, or with no id any escape message",
    example: "catch CPF2100",
    run({ breakpoints }, text) {
      const id = text.toUpperCase() || undefined;
      if (id && !/^[A-Z][A-Z\d]{2}[\dA-F]{4}$/.test(id))
        throw new Mistake(`${text} is not a message id, such as CPF2111.`);
      const { number } = breakpoints.add({ trigger: { kind: "message", id }, text: `catch ${id ?? ""}` });
      say(`Breakpoint ${number} on ${id ?? "any escape message"}`);
    },
  },
  breakpoints: {
    summary: "List the breakpoints",
    run({ breakpoints: { all } }) {
      for (const { number, text, hits, isTemporary } of all)
        say(
          `${String(number).padStart(2)}  ${printableLine(text.trim())}  (${isTemporary ? "once only" : `hits: ${hits}`})`,
        );
      if (all.length === 0) say("There are no breakpoints.");
    },
  },
  delete: {
    aliases: ["d"],
    usage: "[NUMBER...]",
    summary: "Remove breakpoints, or all of them",
    run({ breakpoints }, text) {
      const numbered = (word: string): Breakpoint => {
        const found = breakpoints.all.find(({ number }) => number === parseCount(word, 0));
        if (found === undefined) throw new Mistake(`There is no breakpoint ${word}.`);
        return found;
      };
      for (const each of text === "" ? breakpoints.all : text.split(/\s+/).map(numbered)) breakpoints.remove(each);
    },
  },
};
