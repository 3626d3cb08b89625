import type { Address } from "@pase/emulator";
import { INSTRUCTION_SIZE, type Module } from "@pase/kernel";
import { printableLine } from "@pase/machine";
import { suggestion } from "../../spelling.ts";
import type { Focus } from "../focus.ts";
import { Mistake } from "../mistake.ts";
import { addressesOf, functionNames } from "../program/places.ts";
import { siteOf } from "../program/symbols.ts";
import { say, style } from "../screen.ts";
import { showInstruction, showLine, showSourceLine } from "../views/frames.ts";
import { type Commands, parsePlace, type Workbench } from "./command.ts";

const LINES_SHOWN = 10;
/** How much to show on each side of an instruction, when no whole function was asked for. */
const NEARBY = { before: 5 * INSTRUCTION_SIZE, after: 10 * INSTRUCTION_SIZE };

/** Where a second `list` goes on, for as long as the same frame is selected. */
const listed = new WeakMap<Focus, { level: number; module: Module; file: string; next: number }>();

function locate(bench: Workbench, text: string): Address {
  const { image } = bench.focus;
  const [address] = addressesOf(image, parsePlace(bench, text));
  if (address === undefined)
    throw new Mistake(`The program has no code for ${text}.${suggestion(text, functionNames(image))}`);
  return address;
}

function startOfListing(bench: Workbench, text: string): { module: Module; file: string; next: number } {
  const { focus } = bench;
  const last = listed.get(focus);
  if (text === "" && last?.level === focus.level) return last;
  const place = text || (bench.isAtEntry ? bench.main : "");
  const { module, row } = place === "" ? focus.scope.site : siteOf(focus.image, locate(bench, place));
  if (!module || !row) throw new Mistake("There are no source lines for that. `disassemble` shows its code.");
  return { module, file: row.file, next: Math.max(row.line - LINES_SHOWN / 2 + 1, 1) };
}

export const CODE: Commands = {
  list: {
    aliases: ["l"],
    usage: "[PLACE]",
    summary: "Show the source around a place, or the next lines",
    example: "list report.c:40",
    repeats: true,
    run(bench, text) {
      const { focus } = bench;
      const { module, file, next } = startOfListing(bench, text);
      const { row } = focus.scope.site;
      const show = (line: number): string | undefined =>
        showSourceLine(module, file, line, row?.file === file && row.line === line);
      const lines = Array.from({ length: LINES_SHOWN }, (_, index) => show(next + index) ?? []).flat();
      if (show(1) === undefined)
        throw new Mistake(`Cannot find ${file}. Put it beside the program, or in this folder.`);
      say(...(lines.length > 0 ? lines : ["That is the end of the file."]));
      listed.set(focus, { level: focus.level, module, file, next: next + LINES_SHOWN });
    },
  },
  disassemble: {
    aliases: ["disasm"],
    usage: "[PLACE]",
    summary: "Show the instructions around a place, or of a whole function",
    example: "disassemble main",
    run(bench, text) {
      const { image, paseFrame } = bench.focus;
      const address = locate(bench, text);
      const { module, code } = siteOf(image, address);
      const whole =
        module && code
          ? { address: module.textAddress(code.address), size: code.size }
          : image.builtins.codeAt(address);
      const [first, end] = whole ? [whole.address, whole.address + whole.size] : [address, Number.POSITIVE_INFINITY];
      const isWhole = whole && parsePlace(bench, text).kind === "function";
      const [from, to] = isWhole
        ? [first, end]
        : [Math.max(first, address - NEARBY.before), Math.min(end, address + NEARBY.after)];
      say(`${style.yellow(printableLine(image.describe(from)))}:`);
      for (let at = from, source = ""; at < to; at += INSTRUCTION_SIZE) {
        const { row } = siteOf(image, at);
        if (row && showLine(row) !== source) say(`   ; ${showLine(row)}`);
        source = row ? showLine(row) : source;
        say(showInstruction(image, at, at === paseFrame.pc));
      }
    },
  },
};
