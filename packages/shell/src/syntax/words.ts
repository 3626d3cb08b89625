/** Reads words: quoting, and the forms that begin with a dollar sign or a backquote. */
import type { ByteString, Task } from "@pase/kernel";
import { Source, SyntaxFailure } from "./source.ts";
import { type Command, type ParameterOperator, type Word, type WordPart, withTildes } from "./tree.ts";

/** What words need of the grammar, since a word can hold commands. */
export interface Grammar {
  /** Reads commands up to a closing parenthesis, or to the end of `source`. */
  commands(source: Source, until: ")" | "end"): Task<Command>;
  /** Runs `read` one level deeper, if that is within the limit. */
  deeper<T>(source: Source, read: Task<T>): Task<T>;
}

interface Context {
  /** A run of bytes with no meaning here. */
  readonly ordinary: RegExp;
  /** The bytes that end the word. */
  readonly stops: string;
  /** Within quotes, the bytes before which a backslash is removed. Undefined outside quotes. */
  readonly escapable?: string;
  /** What is missing if the input ends. Undefined if that is no fault. */
  readonly unfinished?: string;
  /** Double quotes are ordinary. */
  readonly isDocument?: boolean;
}

const COMMAND: Context = { ordinary: /[^ \t\n\r;&|<>()'"\\$`]+/y, stops: " \t\n;&|<>()" };
const DOUBLE_QUOTES: Context = { ordinary: /[^"\\$`]+/y, stops: '"', escapable: '$`"\\', unfinished: 'a closing "' };
const BRACES: Context = { ordinary: /[^}'"\\$`]+/y, stops: "}", unfinished: "a closing }" };
const QUOTED_BRACES: Context = { ...BRACES, escapable: '$`"\\}' };
const ARITHMETIC: Context = { ordinary: /[^()"\\$`]+/y, stops: "()", escapable: '$`"\\', unfinished: "a closing ))" };
const DOCUMENT: Context = { ordinary: /[^\\$`]+/y, stops: "", escapable: "$`\\", isDocument: true };

const SPECIAL_PARAMETERS = "@*#?$!-";

function append(parts: WordPart[], part: WordPart): void {
  const last = parts.at(-1);
  if (part.kind === "text" && last?.kind === "text" && last.quoted === part.quoted) last.text += part.text;
  else parts.push(part);
}

const text = (content: ByteString, quoted: boolean): WordPart => ({ kind: "text", text: content, quoted });

export class WordReader {
  readonly #source: Source;
  readonly #grammar: Grammar;

  constructor(source: Source, grammar: Grammar) {
    this.#source = source;
    this.#grammar = grammar;
  }

  word(): Task<Word> {
    return this.#read(COMMAND);
  }

  /** The whole source, as the body of a here-document or as a prompt. */
  document(): Task<Word> {
    return this.#read(DOCUMENT);
  }

  *#read(context: Context, parts: WordPart[] = []): Task<WordPart[]> {
    const source = this.#source;
    const [quoted, firstLine] = [context.escapable !== undefined, source.line];
    for (;;) {
      const run = source.take(context.ordinary);
      if (run !== "") append(parts, text(run, quoted));
      const character = source.peek();
      if (character === "") {
        if (context.unfinished === undefined) return parts;
        if (!(yield* source.hasMore())) this.#failUnfinished(context.unfinished, firstLine);
      } else if (context.stops.includes(character)) return parts;
      else if (character === "$") append(parts, yield* this.#dollar(quoted));
      else if (character === "`") parts.push(yield* this.#backquotes(context));
      else if (character === "'" && !quoted) append(parts, yield* this.#singleQuotes());
      else if (character === '"' && !context.isDocument) yield* this.#doubleQuotes(parts);
      else {
        if (context === COMMAND) this.#refuseCarriageReturn();
        append(parts, character === "\\" ? this.#escape(context) : text(source.advance(), quoted));
      }
    }
  }

  #failUnfinished(missing: string, line: number): never {
    throw new SyntaxFailure(`syntax error: the input ends without ${missing}`, line);
  }

  #refuseCarriageReturn(): void {
    if (!this.#source.isFile || !/^\\?\r\n/.test(this.#source.peekRaw(3))) return;
    const advice = "save it with Unix (LF) line ends, or convert it with: tr -d '\\r'";
    throw new SyntaxFailure(`the script has Windows (CRLF) line ends; ${advice}`, this.#source.line);
  }

  #escape({ escapable }: Context): WordPart {
    this.#source.advance();
    const escaped = this.#source.peekRaw();
    return text(escaped !== "" && (escapable?.includes(escaped) ?? true) ? this.#source.advance() : "\\", true);
  }

  *#singleQuotes(): Task<WordPart> {
    const source = this.#source;
    const firstLine = source.line;
    source.advance();
    let content = source.take(/[^']*/y);
    while (source.advance() !== "'") {
      if (!(yield* source.hasMore())) this.#failUnfinished("a closing '", firstLine);
      content += source.take(/[^']*/y);
    }
    return text(content, true);
  }

  *#doubleQuotes(parts: WordPart[]): Task<void> {
    this.#source.advance();
    // Empty quotes make a field. Others are left to what they hold, since "$@" may make none.
    if (this.#source.peek() === '"') append(parts, text("", true));
    else yield* this.#read(DOUBLE_QUOTES, parts);
    this.#source.advance();
  }

  *#backquotes(context: Context): Task<WordPart> {
    const source = this.#source;
    const firstLine = source.line;
    const escapable = context.escapable === undefined ? "$`\\" : '$`\\"';
    source.advance();
    let script = "";
    while (!source.takes("`")) {
      if (!(yield* source.hasMore())) this.#failUnfinished("a closing `", firstLine);
      if (source.peek() !== "\\") script += source.take(/[^`\\]*/y);
      else script += escapable.includes(source.peekRaw(2).slice(1)) ? source.advance(2).slice(1) : source.advance();
    }
    const command = yield* this.#grammar.commands(new Source(script, { firstLine }), "end");
    return { kind: "substitution", command, quoted: context.escapable !== undefined };
  }

  *#dollar(quoted: boolean): Task<WordPart> {
    const source = this.#source;
    source.advance();
    if (source.takes("{")) return yield* this.#grammar.deeper(source, this.#braces(quoted));
    if (source.takes("(")) {
      if (source.takes("("))
        return { kind: "arithmetic", expression: yield* this.#grammar.deeper(source, this.#arithmetic()), quoted };
      return { kind: "substitution", command: yield* this.#grammar.commands(source, ")"), quoted };
    }
    const name = this.#parameterName(/\d/y);
    return name === "" ? text("$", quoted) : { kind: "parameter", name, quoted };
  }

  #parameterName(digits: RegExp): string {
    const source = this.#source;
    const first = source.peek();
    if (first !== "" && SPECIAL_PARAMETERS.includes(first)) return source.advance();
    if (/\d/.test(first)) return source.take(digits);
    let name = "";
    while (/\w/.test(source.peek())) name += source.take(/\w+/y);
    return name;
  }

  *#braces(quoted: boolean): Task<WordPart> {
    const source = this.#source;
    const start = source.mark;
    // ${#} and ${#-word} are about the parameter #, and ${#-} is the length of the parameter -.
    const isLength = /^#(\w|[@*#?$!-]\})/.test(source.peekRaw(3)) && source.takes("#");
    const name = this.#parameterName(/\d+/y);
    if (name !== "" && source.takes("}")) return { kind: isLength ? "length" : "parameter", name, quoted };
    const operator = source.take(/:?[-=?+]|##?|%%?/y) as ParameterOperator | "";
    // Quotes around the whole expansion do not quote a pattern in it.
    const word = yield* this.#read(quoted && !/[#%]/.test(operator) ? QUOTED_BRACES : BRACES);
    source.advance();
    if (name === "" || operator === "" || isLength)
      return { kind: "malformed", text: `\${${source.textSince(start)}`, quoted };
    return { kind: "parameter", name, modifier: { operator, word: withTildes(word, "word") }, quoted };
  }

  *#arithmetic(): Task<Word> {
    const parts: WordPart[] = [];
    for (let depth = 0; ; ) {
      yield* this.#read(ARITHMETIC, parts);
      const parenthesis = this.#source.advance();
      depth += parenthesis === "(" ? 1 : -1;
      if (depth < 0)
        return this.#source.takes(")")
          ? parts
          : this.#source.fail("$(( ends with a single ); write $( ( for a subshell");
      append(parts, text(parenthesis, true));
    }
  }
}
