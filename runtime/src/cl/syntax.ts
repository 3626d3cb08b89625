import type { MessageContent, Substitution } from "../messages/message.ts";

/** A value as it was written. A word has been folded to upper case, and a string has lost its apostrophes. */
export type Item =
  | { readonly kind: "word" | "string"; readonly text: string }
  | { readonly kind: "hex"; readonly text: string; readonly bytes: Uint8Array }
  | { readonly kind: "list"; readonly text: string; readonly items: readonly Item[] };

export interface Statement {
  /** The command's name, with its library if one was given. Empty when there is only a comment or a label. */
  readonly name: string;
  readonly parameters: readonly { readonly keyword?: string; readonly items: readonly Item[] }[];
}

/** A fault in a command, which becomes a diagnostic message. */
export class Diagnostic extends Error {
  readonly content: MessageContent;

  constructor(id: string, ...data: Substitution[]) {
    super(id);
    this.content = { id, data };
  }
}

export const DEEPEST_LIST = 8;

/** Only ASCII letters are folded, as on the system. */
const fold = (text: string): string => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());

/** Whether a comment starts at `index`. In `LIB/*ALL` none does. */
export const startsComment = (text: string, index: number): boolean =>
  text.startsWith("/*", index) &&
  (index === 0 || /[\s()']/.test(text[index - 1]) || /[\s*]/.test(text[index + 2] ?? " "));

class Parser {
  readonly #text: string;
  #index = 0;

  constructor(text: string) {
    this.#text = text;
  }

  statement(): Statement {
    this.#skipBlanks();
    this.#match(/[A-Z$#@][\w$#@.]*:/iy);
    this.#skipBlanks();
    const name = this.#atEnd ? "" : this.#item(0).text;
    const parameters: Statement["parameters"][number][] = [];
    for (this.#skipBlanks(); !this.#atEnd; this.#skipBlanks()) {
      const keyword = this.#match(/[A-Z]\w*(?=\()/iy);
      const item = this.#item(0);
      parameters.push({ keyword: keyword && fold(keyword), items: item.kind === "list" ? item.items : [item] });
    }
    return { name, parameters };
  }

  get #atEnd(): boolean {
    return this.#index >= this.#text.length;
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#index;
    const found = pattern.exec(this.#text)?.[0];
    this.#index += found?.length ?? 0;
    return found;
  }

  #skipBlanks(): void {
    for (this.#match(/\s+/y); startsComment(this.#text, this.#index); this.#match(/\s+/y)) {
      const end = this.#text.indexOf("*/", this.#index + 2);
      if (end < 0) throw new Diagnostic("CPD0018");
      this.#index = end + 2;
    }
  }

  #item(depth: number): Item {
    if (this.#match(/\(/y)) return this.#list(depth + 1);
    const isHex = this.#match(/x(?=')/iy) !== undefined;
    if (this.#text[this.#index] !== "'") return this.#word();
    const text = this.#string();
    if (/[^\s)/]/.test(this.#text[this.#index] ?? " "))
      throw new Diagnostic("CPD0020", this.#text[this.#index], "a string");
    if (!isHex) return { kind: "string", text };
    if (text.length % 2 !== 0 || /[^\da-f]/i.test(text)) throw new Diagnostic("CPD0016", text);
    return {
      kind: "hex",
      text: `X'${text}'`,
      bytes: Uint8Array.from(text.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16)),
    };
  }

  #string(): string {
    const start = this.#index + 1;
    while (this.#text[this.#index] === "'") {
      this.#index = this.#text.indexOf("'", this.#index + 1) + 1;
      if (this.#index === 0) throw new Diagnostic("CPD0014");
    }
    return this.#text.slice(start, this.#index - 1).replaceAll("''", "'");
  }

  #word(): Item {
    const start = this.#index;
    while (!this.#atEnd && !/[\s()']/.test(this.#text[this.#index]) && !startsComment(this.#text, this.#index))
      this.#index++;
    const text = fold(this.#text.slice(start, this.#index));
    if (text === "") throw new Diagnostic("CPD0013");
    if (this.#text[this.#index] === "'") throw new Diagnostic("CPD0020", "'", text);
    if (/^[&%][A-Z]/.test(text)) throw new Diagnostic("CPD0031", text);
    return { kind: "word", text };
  }

  #list(depth: number): Item {
    if (depth > DEEPEST_LIST) throw new Diagnostic("CPD0023", DEEPEST_LIST);
    const start = this.#index;
    const items: Item[] = [];
    for (this.#skipBlanks(); !this.#match(/\)/y); this.#skipBlanks()) items.push(this.#item(depth));
    return { kind: "list", text: this.#text.slice(start - 1, this.#index), items };
  }
}

/** Throws a `Diagnostic`. */
export const parseStatement = (text: string): Statement => new Parser(text).statement();
