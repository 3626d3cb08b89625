/** Reads a line at a prompt: through the line editor on a terminal, and as it comes from anything else. */
import {
  type ByteString,
  byteString,
  CONTROL_CHARACTERS,
  decodeUtf8,
  encodeUtf8,
  LOCAL_MODES,
  type ProcessFiles,
  type Task,
  type Terminal,
  TerminalFile,
} from "@pase/kernel";
import { codePoints, columnCounter } from "@pase/libc";
import { readLine, STDIN, writeError } from "../streams.ts";
import type { Completions } from "./completion.ts";
import { LineEditor } from "./line-editor.ts";

const ESCAPE = "\x1b";
const ERASE_TO_END = `${ESCAPE}[K`;
const CLEAR_SCREEN = `${ESCAPE}[H${ESCAPE}[2J`;
const COLOURS = new RegExp(`${ESCAPE}\\[[\\d;]*m`, "g");
const DEFAULT_COLUMNS = 80;
const MAX_LISTED = 200;

/** Whether more bytes belong to a key: the rest of a UTF-8 character, or of an escape sequence. */
function isUnfinished(key: ByteString): boolean {
  if (key.startsWith(ESCAPE)) return /^(O|\[[0-?]{0,16})?$/.test(key.slice(1));
  return key.length < Math.min(Math.clz32(~key.charCodeAt(0) << 24), 4);
}

function commonStart([first = "", ...others]: string[]): string {
  const characters = Array.from(first);
  while (!others.every((name) => name.startsWith(characters.join("")))) characters.pop();
  return characters.join("");
}

export class Keyboard {
  /** Whether the last end of input was only Ctrl-D, so that more may come. */
  canResume = false;
  readonly #files: ProcessFiles;
  readonly #complete: (before: ByteString) => Completions;
  readonly #editor = new LineEditor();
  readonly #columnsOf = columnCounter();

  constructor(files: ProcessFiles, complete: (before: ByteString) => Completions) {
    this.#files = files;
    this.#complete = complete;
  }

  /** With its newline, or nothing at the end of input. A signal that the shell catches makes it throw EINTR. */
  *readLine(prompt: ByteString): Task<ByteString> {
    const input = this.#files.descriptors.get(STDIN);
    if (!(input instanceof TerminalFile)) {
      yield* writeError(this.#files, prompt);
      return yield* readLine(this.#files, STDIN);
    }
    const { terminal } = input;
    const { settings } = terminal.input;
    const { ICANON, ECHO, IEXTEN } = LOCAL_MODES;
    const characters = settings.characters.with(CONTROL_CHARACTERS.VMIN, 1).with(CONTROL_CHARACTERS.VTIME, 0);
    terminal.configure({ ...settings, local: settings.local & ~(ICANON | ECHO | IEXTEN), characters });
    try {
      yield* writeError(this.#files, prompt);
      return yield* this.#edit(terminal, decodeUtf8(prompt.slice(prompt.lastIndexOf("\n") + 1)));
    } finally {
      terminal.configure(settings);
    }
  }

  #write(text: string): Task<void> {
    return writeError(this.#files, encodeUtf8(text));
  }

  *#readKey(): Task<string> {
    for (let key = ""; ; ) {
      const byte = byteString(yield* this.#files.read(STDIN, 1));
      key += byte;
      if (byte === "" || !isUnfinished(key)) return decodeUtf8(key);
    }
  }

  *#edit(terminal: Terminal, prompt: string): Task<ByteString> {
    const editor = this.#editor;
    editor.begin();
    for (;;) {
      const [before, key] = [editor.text, yield* this.#readKey()];
      const effect = key === "" ? "end" : editor.press(key);
      if (effect === "complete") yield* this.#offerCompletions();
      if (effect === "clear") yield* this.#write(CLEAR_SCREEN);
      if (effect === "accept" || effect === "end") {
        this.canResume = key !== "";
        // A line that was scrolled is left on the screen in full.
        yield* this.#write(
          `${this.#fits(terminal, prompt + editor.text) ? "" : `\r${prompt}${editor.text}${ERASE_TO_END}`}\n`,
        );
        return effect === "end" ? "" : `${encodeUtf8(editor.text)}\n`;
      }
      const wasAppended =
        effect === undefined && editor.text === before + key && editor.cursor === editor.characters.length;
      yield* this.#write(
        wasAppended && this.#fits(terminal, prompt + editor.text) ? key : this.#redrawing(terminal, prompt),
      );
    }
  }

  #width(text: string): number {
    return codePoints(text.replace(COLOURS, "")).reduce((sum, code) => sum + this.#columnsOf(code), 0);
  }

  #fits(terminal: Terminal, text: string): boolean {
    return this.#width(text) < (terminal.size().columns || DEFAULT_COLUMNS);
  }

  /** The line stays on one row, and scrolls sideways to keep the cursor in sight. */
  #redrawing(terminal: Terminal, prompt: string): string {
    const { characters, cursor } = this.#editor;
    const part = (from: number, to: number): string => characters.slice(from, to).join("");
    let [start, end] = [cursor, cursor];
    while (start > 0 && this.#fits(terminal, prompt + part(start - 1, end))) start--;
    while (end < characters.length && this.#fits(terminal, prompt + part(start, end + 1))) end++;
    const back = this.#width(part(cursor, end));
    return `\r${prompt}${part(start, end)}${ERASE_TO_END}${back > 0 ? `${ESCAPE}[${back}D` : ""}`;
  }

  *#offerCompletions(): Task<void> {
    const editor = this.#editor;
    const found = this.#complete(encodeUtf8(editor.characters.slice(0, editor.cursor).join("")));
    const names = found.names.map((name) => decodeUtf8(name).replace(/\p{Cc}/gu, "?"));
    const addition = commonStart(names).slice(decodeUtf8(found.stem).length);
    editor.insert(addition.replace(/[\s;&|<>()'"\\$`*[#]/g, "\\$&"));
    if (names.length === 1 && !names[0].endsWith("/")) editor.insert(" ");
    if (names.length <= 1 || addition !== "") return;
    yield* this.#write(`\n${names.slice(0, MAX_LISTED).join("  ")}${names.length > MAX_LISTED ? "  ..." : ""}\n`);
  }
}
