/** Splits a script into words and operators, and reads here-documents at the ends of lines. */
import type { ByteString, Task } from "@pase/kernel";
import { Source } from "./source.ts";
import { plainText, type Redirection, type Word } from "./tree.ts";
import { type Grammar, WordReader } from "./words.ts";

export interface Token {
  /** `descriptor` is the digit before a redirection. A newline is an operator. */
  readonly kind: "word" | "descriptor" | "operator" | "end";
  /** An operator's spelling, or a word's if it is plain; else "". */
  readonly text: ByteString;
  readonly word: Word;
  readonly line: number;
  readonly start: Source["mark"];
}

const OPERATORS = new Set("& && | || ; ;; ;& ( ) < << <<- <& <> > >> >& >|".split(" "));

interface PendingDocument {
  readonly redirection: Redirection;
  readonly delimiter: ByteString;
  readonly isLiteral: boolean;
}

export class Tokenizer {
  readonly #source: Source;
  readonly #grammar: Grammar;
  readonly #words: WordReader;
  readonly #documents: PendingDocument[] = [];

  constructor(source: Source, grammar: Grammar) {
    this.#source = source;
    this.#grammar = grammar;
    this.#words = new WordReader(source, grammar);
  }

  *next(): Task<Token> {
    const source = this.#source;
    yield* source.hasMore();
    while (source.peek() === " " || source.peek() === "\t") source.take(/[ \t]+/y);
    source.take(/#[^\n]*/y);
    const place = { line: source.line, start: source.mark };
    let text = source.peek();
    if (text === "" || text === "\n") {
      source.advance();
      for (const document of this.#documents.splice(0)) yield* this.#readDocument(document);
      return { kind: text === "" ? "end" : "operator", text, word: [], ...place };
    }
    if (OPERATORS.has(text)) {
      source.advance();
      while (source.peek() !== "" && OPERATORS.has(text + source.peek())) text += source.advance();
      return { kind: "operator", text, word: [], ...place };
    }
    const word = yield* this.#words.word();
    text = plainText(word) ?? "";
    return { kind: /^\d$/.test(text) && /[<>]/.test(source.peek()) ? "descriptor" : "word", text, word, ...place };
  }

  /** `delimiter` is the token just read. The body is read after the next newline. */
  expectDocument(redirection: Redirection, delimiter: Token): void {
    // A delimiter loses its quotes and is not expanded, so it is taken from the script's own text.
    const written = this.#source.textSince(delimiter.start).replaceAll("\\\n", "");
    const unquoted = written.replace(/\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/gs, (_, escaped, single, double?: string) =>
      double === undefined ? (escaped ?? single) : double.replace(/\\([$`"\\])/g, "$1"),
    );
    this.#documents.push({ redirection, delimiter: unquoted, isLiteral: unquoted !== written });
  }

  *#readDocument({ redirection, delimiter, isLiteral }: PendingDocument): Task<void> {
    const source = this.#source;
    const firstLine = source.line;
    let body = "";
    while (yield* source.hasMore()) {
      if (redirection.operator === "<<-") source.take(/\t*/y);
      let line = source.take(/[^\n]*\n?/y);
      while (!isLiteral && line.endsWith("\\\n") && (line.length - line.search(/(?<!\\)\\+\n$/)) % 2 === 0) {
        line = line.slice(0, -2) + source.take(/[^\n]*\n?/y);
      }
      if (line === delimiter || line === `${delimiter}\n`) break;
      body += line;
    }
    redirection.target = isLiteral
      ? [{ kind: "text", text: body, quoted: true }]
      : yield* new WordReader(new Source(body, { firstLine }), this.#grammar).document();
  }
}
