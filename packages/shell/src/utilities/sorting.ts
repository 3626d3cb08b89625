/** `sort` and `uniq`, in the order of bytes. */
import { type ByteString, O_CREAT, O_TRUNC, O_WRONLY } from "@pase/kernel";
import { Failure } from "../failure.ts";
import type { Utility } from "../invocation.ts";
import { checkSize, writeText } from "../streams.ts";
import { Lines } from "./lines.ts";

interface Key {
  of(line: ByteString): ByteString | number;
  readonly direction: number;
}

const compare = <T>(one: T, other: T): number => (one < other ? -1 : one > other ? 1 : 0);

/** `2,3n` or `1.4`. A key with no letters of its own takes the command's. */
function parseKey(text: ByteString, defaults: string, separator: ByteString | undefined): Key {
  const parts = /^([1-9]\d*)(?:\.(\d+))?([bfnr]*)(?:,([1-9]\d*)(?:\.(\d+))?([bfnr]*))?$/.exec(text);
  if (!parts) throw new Failure(`${text}: not a key such as 2,3n`);
  const [, firstField, firstColumn = 1, firstLetters, lastField = Infinity, lastColumn = 0, lastLetters = ""] = parts;
  const letters = firstLetters + lastLetters || defaults;
  function placeOf(fields: ByteString[], field: number, column: number): number {
    const start = fields.slice(0, field - 1).reduce((sum, { length }) => sum + length + (separator?.length ?? 0), 0);
    const own = fields[field - 1] ?? "";
    return start + (column === Infinity ? own.length : column + (letters.includes("b") ? own.search(/[^ \t]|$/) : 0));
  }
  return {
    direction: letters.includes("r") ? -1 : 1,
    of(line) {
      const fields = line.split(separator ?? /(?<=[^ \t])(?=[ \t])/);
      const key = line.slice(
        placeOf(fields, Number(firstField), Number(firstColumn) - 1),
        placeOf(fields, Number(lastField), Number(lastColumn) || Infinity),
      );
      if (letters.includes("n")) return Number(/^[ \t]*-?\d*\.?\d*/.exec(key)) || 0;
      return letters.includes("f") ? key.replace(/[a-z]+/g, (lower) => lower.toUpperCase()) : key;
    },
  };
}

export const sort: Utility = function* (call) {
  const options = call.options("bfk:no:rt:u");
  const letters = [..."bfnr"].filter((letter) => options.has(letter)).join("");
  const keys = (call.repeated.get("k") ?? ["1"]).map((text) => parseKey(text, letters, options.get("t")));
  const records: { line: ByteString; values: (ByteString | number)[] }[] = [];
  let size = 0;
  yield* call.forEachInput((fd) =>
    new Lines(call, fd).each((line) => {
      size += line.length + 1;
      checkSize(size, "the input");
      records.push({ line, values: keys.map((key) => key.of(line)) });
    }),
  );
  if (call.hasComplained) return 2;
  type Record = (typeof records)[number];
  const byKeys = (one: Record, other: Record): number =>
    keys.reduce(
      (order, { direction }, index) => order || direction * compare(one.values[index], other.values[index]),
      0,
    );
  const tieDirection = options.has("u") ? 0 : options.has("r") ? -1 : 1;
  records.sort((one, other) => byKeys(one, other) || tieDirection * compare(one.line, other.line));
  const kept = records.filter(
    (record, index) => !options.has("u") || index === 0 || byKeys(records[index - 1], record) !== 0,
  );
  const [text, output] = [kept.map(({ line }) => `${line}\n`).join(""), options.get("o")];
  if (output === undefined) yield* call.print(text);
  else
    yield* call.attempt(output, () =>
      call.withFile(output, O_WRONLY | O_CREAT | O_TRUNC, (fd) => writeText(call.files, fd, text)),
    );
  return call.hasComplained ? 2 : 0;
};

export const uniq: Utility = function* (call) {
  const options = call.options("cdu");
  call.expect("[-cdu] [FILE]", 0, 1);
  let [previous, count] = ["", 0];
  const finishRun = (): void => {
    if (count > 0 && !options.has(count === 1 ? "d" : "u"))
      call.queue(`${options.has("c") ? `${String(count).padStart(4)} ` : ""}${previous}\n`);
  };
  yield* call.forEachInput((fd) =>
    new Lines(call, fd).each((line) => {
      if (line !== previous) finishRun();
      [previous, count] = [line, line === previous ? count + 1 : 1];
    }),
  );
  finishRun();
};
