/** Word expansion: tildes, parameters, commands and arithmetic, then fields and pathnames. */
import type { ByteString } from "@pase/kernel";
import { expandPathnames, usersOf, Wildcard } from "@pase/libc";
import type { Shell } from "../execution/shell.ts";
import { captureOutput } from "../execution/subshells.ts";
import { Failure } from "../failure.ts";
import type { Step } from "../step.ts";
import { checkSize } from "../streams.ts";
import { isName, type Word, type WordPart } from "../syntax/tree.ts";
import { evaluateArithmetic } from "./arithmetic.ts";
import { DEFAULT_SEPARATORS, joinPieces, mayBePattern, type Piece, patternOf, splitFields } from "./fields.ts";

type ParameterPart = Extract<WordPart, { kind: "parameter" }>;

/** About what a piece costs besides its text, so that a great many empty ones meet the limit too. */
const PIECE_OVERHEAD = 32;

export const separatorsOf = (shell: Shell): ByteString => shell.variables.get("IFS") ?? DEFAULT_SEPARATORS;

class Expansion {
  readonly #shell: Shell;
  #pieces: Piece[] = [];
  #size = 0;

  constructor(shell: Shell) {
    this.#shell = shell;
  }

  *pieces(word: Word): Step<Piece[]> {
    const outer = this.#pieces;
    const pieces: Piece[] = [];
    this.#pieces = pieces;
    yield* this.#expand(word, "written");
    this.#pieces = outer;
    return pieces;
  }

  #add(text: ByteString, kind: Piece["kind"]): void {
    this.#size += text.length + PIECE_OVERHEAD;
    checkSize(this.#size, "an expansion");
    this.#pieces.push({ text, kind });
  }

  #addResult(text: ByteString, quoted: boolean): void {
    this.#add(text, quoted ? "quoted" : "expanded");
  }

  *#expand(word: Word, plain: "written" | "expanded"): Step<void> {
    for (const part of word) {
      if (part.kind === "text") this.#add(part.text, part.quoted ? "quoted" : plain);
      else if (part.kind === "tilde") this.#tilde(part.user);
      else if (part.kind === "parameter" && !part.modifier) this.#addValues(part, this.#required(part.name));
      else if (part.kind === "parameter") yield* this.#modified(part);
      else if (part.kind === "length") this.#addResult(String(this.#required(part.name).join(" ").length), part.quoted);
      else if (part.kind === "substitution")
        this.#addResult(yield* captureOutput(this.#shell, part.command), part.quoted);
      else if (part.kind === "arithmetic")
        this.#addResult(this.#evaluate(joinPieces(yield* this.pieces(part.expression))), part.quoted);
      else throw new Failure(`${part.text}: bad substitution`);
    }
  }

  #tilde(user: ByteString): void {
    const { variables, thread } = this.#shell;
    const home =
      user === ""
        ? variables.get("HOME")
        : usersOf(thread.process, (name) => variables.get(name)).find(({ name }) => name === user)?.home;
    this.#add(home ?? `~${user}`, home ? "quoted" : "written");
  }

  #evaluate(expression: ByteString): ByteString {
    const shell = this.#shell;
    return String(
      evaluateArithmetic(expression, {
        get: (name) => this.#required(name)[0],
        set: (name, value) => shell.assign(name, value),
      }),
    );
  }

  /** One value, or one for each positional parameter. Undefined if it is not set. */
  #values(name: string): readonly ByteString[] | undefined {
    if (name === "@" || name === "*") return this.#shell.positional;
    const value = this.#shell.parameter(name);
    return value === undefined ? undefined : [value];
  }

  #required(name: string): readonly ByteString[] {
    const values = this.#values(name);
    if (!values && this.#shell.options.has("nounset")) throw new Failure(`${name}: parameter not set`);
    return values ?? [""];
  }

  #addValues({ name, quoted }: ParameterPart, values: readonly ByteString[]): void {
    const joiner = values.length > 1 ? separatorsOf(this.#shell).slice(0, 1) : "";
    if (quoted && name === "*") this.#addResult("", quoted);
    for (const [index, value] of values.entries()) {
      if (index > 0) this.#add(joiner, quoted && name === "*" ? "quoted" : "boundary");
      this.#addResult(value, quoted);
    }
  }

  *#modified(part: ParameterPart): Step<void> {
    const { name, quoted } = part;
    const { operator = "-", word = [] } = part.modifier ?? {};
    if (/[#%]/.test(operator)) {
      const values = this.#required(name);
      const wildcard = new Wildcard(patternOf(yield* this.pieces(word)));
      const end = operator.startsWith("#") ? "start" : "end";
      const trim = (value: ByteString): ByteString => {
        const length = wildcard.lengthAt(end, value, operator.length === 2 ? "longest" : "shortest") ?? 0;
        return end === "start" ? value.slice(length) : value.slice(0, value.length - length);
      };
      return this.#addValues(part, values.map(trim));
    }
    const values = this.#values(name) ?? [];
    const isMissing = values.length === 0 || (operator.startsWith(":") && values.length === 1 && values[0] === "");
    const action = operator.at(-1);
    if (action !== "+" && !isMissing) return this.#addValues(part, values);
    if (action === "+" || action === "-") {
      if (quoted) this.#addResult("", quoted);
      if (isMissing === (action === "-")) yield* this.#expand(word, "expanded");
      return;
    }
    const text = joinPieces(yield* this.pieces(word));
    if (action === "?")
      throw new Failure(`${name}: ${text || (operator === "?" ? "parameter not set" : "parameter empty or not set")}`);
    if (!isName(name)) throw new Failure(`$${name} cannot be assigned`);
    this.#shell.assign(name, text);
    this.#addResult(text, quoted);
  }
}

/** As in an assignment or a redirection: no fields, and no pathnames. */
export function* expandText(shell: Shell, word: Word): Step<ByteString> {
  return joinPieces(yield* new Expansion(shell).pieces(word));
}

export function* expandPattern(shell: Shell, word: Word): Step<Wildcard> {
  return new Wildcard(patternOf(yield* new Expansion(shell).pieces(word)));
}

/** Adds to `fields`. */
export function* expandFields(shell: Shell, word: Word, fields: ByteString[]): Step<void> {
  const [only] = word;
  const isSimple = word.length === 1 && only.kind === "text";
  const pieces: Piece[] = isSimple
    ? [{ text: only.text, kind: only.quoted ? "quoted" : "written" }]
    : yield* new Expansion(shell).pieces(word);
  for (const field of isSimple ? [pieces] : splitFields(pieces, separatorsOf(shell))) {
    const paths =
      mayBePattern(field) && !shell.options.has("noglob")
        ? yield* expandPathnames(shell.files, patternOf(field))
        : undefined;
    for (const path of paths?.length ? paths.sort() : [joinPieces(field)]) fields.push(path);
  }
}
