/** The stream editor. */
import { type ByteString, O_RDONLY, type Task, yieldProcessor } from "@pase/kernel";
import { Failure } from "../failure.ts";
import { type Invocation, parseCount, type Utility } from "../invocation.ts";
import { checkSize, STDIN } from "../streams.ts";
import type { Expression } from "./expressions.ts";
import { Lines, withoutNewline } from "./lines.ts";
import { type Address, type Pattern, parseSedScript, type SedCommand, type Substitution } from "./sed-script.ts";

/** The lines of all the files as one stream. It reads ahead only when it is asked whether a line is the last. */
class Input {
  number = 0;
  readonly #call: Invocation;
  readonly #paths: ByteString[];
  #open: { fd: number; path: ByteString; lines: Lines } | undefined;
  #ahead: ByteString | undefined;

  constructor(call: Invocation) {
    this.#call = call;
    this.#paths = call.args.length > 0 ? [...call.args] : ["-"];
  }

  *isAtEnd(): Task<boolean> {
    this.#ahead ??= yield* this.#read();
    return this.#ahead === "";
  }

  *next(): Task<ByteString> {
    const line = this.#ahead ?? (yield* this.#read());
    this.#ahead = undefined;
    this.number++;
    return line;
  }

  *#read(): Task<ByteString> {
    const call = this.#call;
    for (;;) {
      const open = this.#open;
      const line = open && (yield* call.attempt(open.path, () => open.lines.next()));
      if (line) return line;
      if (open && open.fd !== STDIN) call.files.close(open.fd);
      this.#open = undefined;
      const path = this.#paths.shift();
      if (path === undefined) return "";
      const fd = path === "-" ? STDIN : yield* call.attempt(path, () => call.files.open(path, O_RDONLY));
      if (fd !== undefined) this.#open = { fd, path, lines: new Lines(call, fd) };
    }
  }
}

/** How a pass through the script ends. `again` starts the next pass without reading a line. */
type Ending = "print" | "delete" | "again" | "quit";

const JUMPS_PER_TURN = 1024;

class Editor {
  status: number | undefined;
  readonly #call: Invocation;
  readonly #commands: SedCommand[];
  readonly #isQuiet: boolean;
  readonly #input: Input;
  /** The commands whose ranges have begun and not ended. */
  readonly #inRange = new Set<SedCommand>();
  #space = "";
  #hold = "";
  #appended = "";
  #hasSubstituted = false;
  #previous: Expression | undefined;
  #jumps = 0;
  /** A last line with no newline is printed without one, unless more follows it. */
  #newline = { isInInput: true, isOwed: false };

  constructor(call: Invocation, commands: SedCommand[], isQuiet: boolean) {
    this.#call = call;
    this.#commands = commands;
    this.#isQuiet = isQuiet;
    this.#input = new Input(call);
  }

  *run(): Task<void> {
    for (let ending: Ending = "print"; ending !== "quit"; ) {
      if (ending !== "again" && !(yield* this.#load(""))) return;
      ending = yield* this.#pass();
      if (ending === "print" || ending === "quit") this.#autoPrint();
      this.#emitAppended();
    }
  }

  *#load(before: ByteString): Task<boolean> {
    const line = yield* this.#input.next();
    this.#space = before + withoutNewline(line);
    this.#newline.isInInput = line.endsWith("\n");
    this.#hasSubstituted = false;
    return line !== "";
  }

  #emit(text: ByteString): void {
    this.#call.queue(this.#newline.isOwed ? `\n${text}` : text);
    this.#newline.isOwed = !text.endsWith("\n");
  }

  #emitAppended(): void {
    if (this.#appended !== "") this.#emit(this.#appended);
    this.#appended = "";
  }

  #printSpace(): void {
    this.#emit(this.#newline.isInInput ? `${this.#space}\n` : this.#space);
  }

  #autoPrint(): void {
    if (!this.#isQuiet) this.#printSpace();
  }

  #expression(pattern: Pattern): Expression {
    if (pattern !== "previous") this.#previous = pattern;
    if (!this.#previous) throw new Failure("an empty pattern has none before it", 1);
    return this.#previous;
  }

  *#isAt(address: Address): Task<boolean> {
    if (typeof address === "number") return this.#input.number === address;
    return address === "last" ? yield* this.#input.isAtEnd() : this.#expression(address).test(this.#space);
  }

  *#selects(command: SedCommand): Task<boolean> {
    const [first, last] = command.addresses;
    if (last === undefined) return first === undefined || (yield* this.#isAt(first));
    const [{ number }, hadBegun] = [this.#input, this.#inRange.has(command)];
    if (!hadBegun && !(yield* this.#isAt(first))) return false;
    const ends = typeof last === "number" ? number >= last : (hadBegun || last === "last") && (yield* this.#isAt(last));
    if (ends) this.#inRange.delete(command);
    else this.#inRange.add(command);
    return !(hadBegun && typeof last === "number" && number > last);
  }

  *#pass(): Task<Ending> {
    for (let at = 0; at < this.#commands.length; ) {
      const command = this.#commands[at++];
      const isSelected = (yield* this.#selects(command)) !== command.isNegated;
      const { letter, target } = command;
      if (letter === "{" && !isSelected) at = target;
      if (!isSelected) continue;
      if (letter === "b" || (letter === "t" && this.#hasSubstituted)) at = target;
      if (letter === "t") this.#hasSubstituted = false;
      if ("btD".includes(letter) && ++this.#jumps % JUMPS_PER_TURN === 0) yield* yieldProcessor();
      const ending = "nNr".includes(letter) ? yield* this.#readMore(command) : this.#perform(command);
      checkSize(this.#space.length + this.#hold.length + this.#appended.length, "the text that sed holds");
      if (ending) return ending;
    }
    return "print";
  }

  *#readMore({ letter, text }: SedCommand): Task<Ending | undefined> {
    if (letter === "r") this.#appended += this.#call.files.exists(text) ? yield* this.#call.readFile(text) : "";
    else if (yield* this.#input.isAtEnd()) return "quit";
    else {
      if (letter === "n") this.#autoPrint();
      this.#emitAppended();
      yield* this.#load(letter === "N" ? `${this.#space}\n` : "");
    }
    return undefined;
  }

  #perform(command: SedCommand): Ending | undefined {
    const [{ letter, text, substitution, translation }, space] = [command, this.#space];
    if (substitution) this.#substitute(substitution);
    else if (translation) this.#space = space.replace(/./gs, (byte) => translation.get(byte) ?? byte);
    else if (letter === "p") this.#printSpace();
    else if (letter === "P") this.#emit(`${space.split("\n", 1)[0]}\n`);
    else if (letter === "=") this.#emit(`${this.#input.number}\n`);
    else if (letter === "a") this.#appended += text;
    else if (letter === "i" || (letter === "c" && (command.isNegated || !this.#inRange.has(command)))) this.#emit(text);
    else if (letter === "g") this.#space = this.#hold;
    else if (letter === "G") this.#space += `\n${this.#hold}`;
    else if (letter === "h") this.#hold = space;
    else if (letter === "H") this.#hold += `\n${space}`;
    else if (letter === "x") [this.#space, this.#hold] = [this.#hold, space];
    else if (letter === "q" && text !== "") this.status = parseCount(text);
    if (letter === "D" && space.includes("\n")) {
      this.#space = space.slice(space.indexOf("\n") + 1);
      return "again";
    }
    return "cdD".includes(letter) ? "delete" : letter === "q" ? "quit" : undefined;
  }

  #substitute({ pattern, replacement, first, isGlobal, prints }: Substitution): void {
    const space = this.#space;
    let [result, copied, count] = ["", 0, 0];
    for (const spans of this.#expression(pattern).matches(space)) {
      if (++count < first) continue;
      result += space.slice(copied, spans[0]);
      for (const part of replacement)
        result += typeof part === "string" ? part : space.slice(spans[2 * part] ?? 0, spans[2 * part + 1] ?? 0);
      checkSize(result.length, "a line");
      copied = spans[1];
      if (!isGlobal) break;
    }
    if (count < first) return;
    this.#space = result + space.slice(copied);
    this.#hasSubstituted = true;
    if (prints) this.#printSpace();
  }
}

export const sed: Utility = function* (call) {
  const options = call.options("Ee:f:nr");
  const scripts = [...(call.repeated.get("e") ?? [])];
  for (const path of call.repeated.get("f") ?? []) scripts.push(yield* call.readFile(path));
  if (scripts.length === 0) scripts.push(call.expect("[-En] SCRIPT [FILE...]", 1).shift() ?? "");
  const script = scripts.join("\n");
  const editor = new Editor(
    call,
    parseSedScript(script, options.has("E") || options.has("r")),
    options.has("n") || script.startsWith("#n\n"),
  );
  yield* editor.run();
  return editor.status ?? (call.hasComplained ? 2 : 0);
};
