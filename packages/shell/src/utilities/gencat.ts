/** Makes the message catalogues that `catopen` reads. */
import { type ByteString, bytesOf, O_CREAT, O_TRUNC, O_WRONLY } from "@pase/kernel";
import { CATALOGUE_LIMIT, type Catalogue, indexCatalogue, writeCatalogue } from "@pase/libc";
import { Failure } from "../failure.ts";
import type { Utility } from "../invocation.ts";
import { readAll, writeBytes } from "../streams.ts";
import { CONTROL_ESCAPES, escaped } from "./printing.ts";

const DEFAULT_SET = 1;

function existingMessages(file: ByteString, path: ByteString): Catalogue<ByteString> {
  const index = indexCatalogue(bytesOf(file));
  if (!index) throw new Failure(`${path}: it is there already, and is not a catalogue`, 1);
  const textAt = ({ offset, length }: { offset: number; length: number }): ByteString =>
    file.slice(offset, offset + length);
  return new Map(
    Array.from(index, ([set, messages]) => [
      set,
      new Map(Array.from(messages, ([number, place]) => [number, textAt(place)])),
    ]),
  );
}

function messageText(written: ByteString, quote: ByteString): ByteString {
  const isQuoted = quote !== "" && written.startsWith(quote);
  let text = "";
  for (const [whole, code] of written.slice(Number(isQuoted)).matchAll(/\\([0-7]{1,3}|.)|./gs)) {
    if (isQuoted && whole === quote) break;
    text +=
      code === undefined
        ? whole
        : /^[0-7]/.test(code)
          ? escaped(code)
          : code === "\n"
            ? ""
            : (CONTROL_ESCAPES[code] ?? code);
  }
  return text;
}

function addSource(catalogue: Catalogue<ByteString>, source: ByteString, path: ByteString): void {
  let [set, quote, lineNumber] = [DEFAULT_SET, "", 1];
  const fail = (why: string): never => {
    throw new Failure(`${path}: line ${lineNumber}: ${why}`, 1);
  };
  const numberIn = (text: ByteString): number =>
    /^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= CATALOGUE_LIMIT
      ? Number(text)
      : fail(`expected a number from 1 to ${CATALOGUE_LIMIT}`);
  for (const line of source.split(/(?<!(?<!\\)(?:\\\\){0,99}\\)\n/)) {
    const [, word = "", rest] = /^([^ \t]*)(?:[ \t](.*))?$/s.exec(line) ?? [];
    const [operand] = (rest ?? "").trim().split(/\s/, 1);
    if (word === "$set") set = numberIn(operand);
    else if (word === "$delset") catalogue.delete(numberIn(operand));
    else if (word === "$quote") quote = operand.slice(0, 1);
    else if (word !== "$" && line.trim() !== "") {
      const [number, messages, text] = [
        numberIn(word),
        catalogue.get(set) ?? new Map(),
        messageText(rest ?? "", quote),
      ];
      if (text.length > CATALOGUE_LIMIT) fail(`a message is longer than ${CATALOGUE_LIMIT} bytes`);
      if (rest === undefined) messages.delete(number);
      else catalogue.set(set, messages.set(number, text));
    }
    lineNumber += line.split("\n").length;
  }
}

export const gencat: Utility = function* (call) {
  const { files } = call;
  call.options("");
  const output = call.expect("CATALOGUE [SOURCE...]", 1).shift() ?? "";
  const catalogue: Catalogue<ByteString> = files.exists(output)
    ? existingMessages(yield* call.readFile(output), output)
    : new Map();
  yield* call.forEachInput(function* (fd, path) {
    addSource(catalogue, yield* readAll(files, fd, path), path);
  });
  if (call.hasComplained) return;
  yield* call.attempt(output, () =>
    call.withFile(output, O_WRONLY | O_CREAT | O_TRUNC, (fd) => writeBytes(files, fd, writeCatalogue(catalogue))),
  );
};
