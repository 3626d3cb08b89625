import { codeSetOf, decodeText, encodeText } from "@pase/ccsid";
import { startsComment } from "./syntax.ts";

/** A command of a source file, with its continuations joined and its comments gone. */
export interface SourceCommand {
  /** Where it starts, counting from 1. */
  readonly line: number;
  readonly text: string;
}

export class SourceError extends Error {
  override readonly name = "SourceError";
}

/** Joins lines that end in + (the next line's indent is dropped) or - (it is kept). */
function* logicalLines(source: string): Generator<SourceCommand> {
  let [text, start, sign] = ["", 0, ""];
  for (const [index, physical] of source.split(/\r\n|[\r\n\u0085]/).entries()) {
    const line = sign === "+" ? physical.trim() : physical.trimEnd();
    if (sign === "") [text, start] = ["", index + 1];
    else if (line === "") continue;
    sign = /[+-]$/.test(line) ? line.slice(-1) : "";
    text += sign === "" ? line : line.slice(0, -1);
    if (sign === "") yield { line: start, text };
  }
  if (sign !== "") throw new SourceError(`line ${start}: the command is continued with ${sign}, but the file ends`);
}

export function splitCommands(source: string): SourceCommand[] {
  const commands: SourceCommand[] = [];
  let [code, start, commentLine] = ["", 0, 0];
  for (const { line, text } of logicalLines(source)) {
    let inString = false;
    for (let index = 0; index < text.length; index++) {
      if (commentLine > 0) {
        if (text.startsWith("*/", index)) [commentLine, index] = [0, index + 1];
      } else if (!inString && startsComment(text, index)) {
        [commentLine, index, code] = [line, index + 1, `${code} `];
      } else {
        inString = inString !== (text[index] === "'");
        code += text[index];
        if (start === 0 && /\S/.test(text[index])) start = line;
      }
    }
    if (commentLine > 0) continue;
    if (start > 0) commands.push({ line: start, text: code.trim() });
    [code, start] = ["", 0];
  }
  if (commentLine > 0) throw new SourceError(`line ${commentLine}: the comment has no end`);
  return commands;
}

const [UTF8, UTF16BE, UTF16LE, UTF32BE, UTF32LE, WINDOWS_LATIN, US_EBCDIC] = [1208, 1200, 1202, 1232, 1234, 1252, 37];

const BYTE_ORDER_MARKS: [ccsid: number, mark: number[]][] = [
  [UTF8, [0xef, 0xbb, 0xbf]],
  [UTF32LE, [0xff, 0xfe, 0, 0]],
  [UTF32BE, [0, 0, 0xfe, 0xff]],
  [UTF16LE, [0xff, 0xfe]],
  [UTF16BE, [0xfe, 0xff]],
];

/** The characters that every EBCDIC code page has at the same bytes, and the controls that lay out text. */
const INVARIANT = /[A-Za-z0-9 +<=>%&*"'(),_\-./:;?\t\r\n\u0085]/g;
const countInvariant = (bytes: Uint8Array, ccsid: number): number =>
  decodeText(bytes, ccsid).match(INVARIANT)?.length ?? 0;

/** Ctrl-Z, which some editors and transfers leave at the end. */
const END_OF_FILE = "\x1a";

function commandsOf(bytes: Uint8Array, ccsid: number): SourceCommand[] {
  const text = decodeText(bytes, ccsid).replace(/^\ufeff/, "");
  if (text.includes("\0")) throw new SourceError("this is not CL source: it holds zero bytes");
  return splitCommands(text.endsWith(END_OF_FILE) ? text.slice(0, -1) : text);
}

/** Reads in a code page that was guessed, which will do only if no command depends on the guess. */
function readGuessing(
  bytes: Uint8Array,
  ccsid: number,
  doubtful: (text: string) => string | undefined,
  family: string,
): SourceCommand[] {
  const commands = commandsOf(bytes, ccsid);
  for (const { line, text } of commands) {
    const character = doubtful(text);
    if (character === undefined) continue;
    const byte = encodeText(character, ccsid)[0].toString(16).toUpperCase();
    throw new SourceError(
      `line ${line}: the file is ${family}, where byte ${byte} means "${character}" in CCSID ${ccsid} and something else in others. ` +
        `Name its CCSID with --file-ccsid, as in --file-ccsid ${ccsid}`,
    );
  }
  return commands;
}

/** Reads CL source in `ccsid`, or in whichever of UTF-8, UTF-16, an 8-bit code page and EBCDIC it proves to be. */
export function readSource(bytes: Uint8Array, ccsid?: number): SourceCommand[] {
  if (ccsid !== undefined && !codeSetOf(ccsid)) throw new SourceError(`CCSID ${ccsid} is not supported`);
  const known = ccsid ?? BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0];
  if (known !== undefined) return commandsOf(bytes, known);
  if (bytes.length % 2 === 0 && (bytes[0] === 0) !== (bytes[1] === 0))
    return commandsOf(bytes, bytes[0] === 0 ? UTF16BE : UTF16LE);
  const asUtf8 = encodeText(decodeText(bytes, UTF8), UTF8);
  if (asUtf8.length === bytes.length && asUtf8.every((byte, index) => byte === bytes[index]))
    return commandsOf(bytes, UTF8);
  return countInvariant(bytes, US_EBCDIC) > countInvariant(bytes, WINDOWS_LATIN)
    ? readGuessing(bytes, US_EBCDIC, (text) => text.replace(INVARIANT, "")[0], "EBCDIC")
    : readGuessing(bytes, WINDOWS_LATIN, (text) => /[^\t -~]/.exec(text)?.[0], "not UTF-8");
}
