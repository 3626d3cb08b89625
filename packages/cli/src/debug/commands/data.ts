import { ileStackOf } from "@pase/bridge";
import { printableLine } from "@pase/machine";
import { hex } from "../../trace/ile-values.ts";
import type { Focus } from "../focus.ts";
import { Mistake } from "../mistake.ts";
import { REGISTER_COUNT } from "../program/frames.ts";
import { say, style } from "../screen.ts";
import { evaluateText, NO_DWARF } from "../values/evaluate.ts";
import { namedRegister } from "../values/registers.ts";
import { showValue } from "../values/show.ts";
import { fromBytes, integerOf, scalarOf } from "../values/value.ts";
import { showMemory } from "../views/memory.ts";
import { type Commands, parseCount } from "./command.ts";

const BYTES_SHOWN = 64;
const MOST_BYTES_UNASKED = 256;
const MOST_BYTES = 2 ** 20;
const SCREEN_WIDTH = 80;
const PROTECTIONS = { none: "--", read: "r-", write: "rw" };

const numbers = (bank: string, count = REGISTER_COUNT): string[] => Array.from({ length: count }, (_, n) => bank + n);

/** Down the columns. A register that an inner frame has overwritten shows as dashes. */
function registerTable({ paseFrame }: Focus, names: readonly string[]): string[] {
  const texts = names.map((name) => {
    const value = namedRegister(paseFrame, name);
    try {
      return value.type.kind === "float"
        ? String(scalarOf(value))
        : fromBytes(value.read())
            .toString(16)
            .padStart(2 * value.type.size, "0");
    } catch (error) {
      if (error instanceof Mistake) return "-".repeat(2 * value.type.size);
      throw error;
    }
  });
  const [nameWidth, textWidth] = [names, texts].map((list) => Math.max(...list.map(({ length }) => length)));
  const cells = names.map((name, index) => `${style.dim(name.padEnd(nameWidth))} ${texts[index].padEnd(textWidth)}`);
  const rows = Math.ceil(cells.length / Math.min(Math.floor((SCREEN_WIDTH + 6) / (nameWidth + textWidth + 3)), 4));
  return Array.from({ length: rows }, (_, row) => cells.filter((_, index) => index % rows === row).join("  "));
}

export const DATA: Commands = {
  print: {
    aliases: ["p"],
    usage: "EXPR",
    summary: "Show the value of a C expression; print/x shows it in hexadecimal",
    example: "print order->items[2].price * 100",
    run({ focus }, text, format) {
      if (format !== "" && format !== "x") throw new Mistake("The only format is print/x.");
      say(showValue(focus.image, evaluateText(text, focus.scope), { inHex: format === "x" }));
    },
  },
  set: {
    usage: "EXPR = EXPR",
    summary: "Change a variable, a register or memory",
    example: "set $r3 = 0",
    run({ focus }, text) {
      if (!/(?<![=!<>])=(?!=)/.test(text)) throw new Mistake("Give an assignment, as in `set count = 0`.");
      evaluateText(text.replace(/^var(iable)?\s+(?=[\w$*(])/, ""), focus.scope);
    },
  },
  locals: {
    summary: "Show the selected frame's arguments and local variables",
    run({ focus: { scope, image } }) {
      const variables = scope.functions.at(-1)?.variables;
      if (variables === undefined) throw new Mistake(NO_DWARF);
      for (const each of variables) say(`${printableLine(each.name)} = ${showValue(image, scope.valueOf(each))}`);
      if (variables.length === 0) say("It has no variables.");
    },
  },
  x: {
    aliases: ["memory"],
    usage: "EXPR [BYTES]",
    summary: "Show memory in hexadecimal, ASCII and EBCDIC, with its tags",
    example: "x &arguments 64",
    run({ focus, jobCcsid }, text, format) {
      if (format !== "") throw new Mistake("x has one format. Give the length after the address, as in `x $sp 32`.");
      const [, subject = text, count = ""] = /^(.*[\w)\]])\s+(\d+|0x[\da-f]+)$/is.exec(text) ?? [];
      const value = evaluateText(subject, focus.scope);
      const { type, address } = value;
      const isAggregate = (type.kind === "structure" || type.kind === "array") && address !== undefined;
      const target = type.kind === "pointer" ? type.target() : undefined;
      const size = isAggregate ? type.size : target && target.size > 1 && target.size;
      const length = parseCount(count, Math.min(size || BYTES_SHOWN, MOST_BYTES_UNASKED));
      if (length > MOST_BYTES) throw new Mistake(`x shows ${MOST_BYTES} bytes at most.`);
      const start = isAggregate ? address : BigInt.asUintN(focus.image.bits, integerOf(value));
      const ccsid = ileStackOf(focus.thread)[0]?.job.defaultCcsid ?? jobCcsid;
      for (const line of showMemory(focus.image, start, length, ccsid)) say(line);
    },
  },
  registers: {
    usage: "[float|vector]",
    summary: "Show the selected frame's registers",
    run({ focus }, bank) {
      const { paseFrame, image } = focus;
      const special = (name: string): string =>
        `${style.dim(name.padEnd(3))} ${showValue(image, namedRegister(paseFrame, name), { inHex: true })}`;
      if (bank === "float") say(...registerTable(focus, numbers("f")), special("fpscr"));
      else if (bank === "vector") say(...registerTable(focus, numbers("vs", 2 * REGISTER_COUNT)));
      else if (bank !== "")
        throw new Mistake(`Give float, vector or nothing. \`print $${bank.replace("$", "")}\` shows one register.`);
      else
        say(
          ...registerTable(focus, numbers("r")),
          special("pc"),
          ...(paseFrame.inner ? [] : [special("lr"), ["ctr", "cr", "xer"].map(special).join("  ")]),
        );
    },
  },
  maps: {
    summary: "Show the address space, and the modules in it",
    run({ focus: { image } }) {
      const { memory, modules, threads, bits } = image;
      const parts = [
        ...modules.all.flatMap(({ name, text, data }) => [
          { address: text.address, label: `${name} text` },
          { address: data.address, label: `${name} data` },
        ]),
        ...threads.map(({ id, storage: { stack } }) => ({
          address: stack.address + stack.size - 1,
          label: `stack of thread ${id}`,
        })),
        { address: memory.addressOf(image.builtins.returnPoint), label: "built-in libraries" },
      ];
      for (const { start, length, protection } of memory.mappings().sort((a, b) => (a.start < b.start ? -1 : 1))) {
        const from = memory.addressOf(start);
        const labels = parts
          .filter(({ address }) => address >= from && address < from + length)
          .map(({ label }) => label);
        const range = [start, start + BigInt(length)].map((end) => hex(end).padStart(bits / 4 + 2)).join(" ");
        say(`${range}  ${PROTECTIONS[protection]}  ${printableLine(labels.join(", "))}`);
      }
    },
  },
};
