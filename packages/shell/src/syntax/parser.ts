/** The grammar of the POSIX shell, by recursive descent. It reads no further than the command that it returns. */
import type { ByteString, Task } from "@pase/kernel";
import { Source, SyntaxFailure } from "./source.ts";
import { type Token, Tokenizer } from "./tokens.ts";
import {
  asAssignment,
  type CaseItem,
  type Command,
  isName,
  type Redirection,
  type RedirectionOperator,
  type SimpleCommand,
  type Word,
  withTildes,
} from "./tree.ts";
import { type Grammar, WordReader } from "./words.ts";

export type Aliases = ReadonlyMap<string, ByteString>;

const CLOSING_WORDS = "} then elif else fi do done esac".split(" ");
export const RESERVED_WORDS = [..."! { if while until for case in".split(" "), ...CLOSING_WORDS];
const CLOSERS = new Set([...CLOSING_WORDS, ")", ";;", ";&"]);

/** Commands, substitutions and `${...}` inside one another. */
const MAX_NESTING = 200;
/** Aliases that name several others multiply, so each command may use only so many. */
const MAX_ALIAS_SUBSTITUTIONS = 10_000;

const isRedirection = ({ kind, text }: Token): boolean =>
  kind === "descriptor" || (kind === "operator" && /^[<>]/.test(text));
const sequence = (commands: Command[]): Command =>
  commands.length === 1 ? commands[0] : { kind: "sequence", commands };

/** What the parsers of one command, and of the commands in its words, have in common. */
class Nesting implements Grammar {
  readonly aliases: Aliases;
  aliasSubstitutions = 0;
  #depth = 0;

  constructor(aliases: Aliases) {
    this.aliases = aliases;
  }

  commands(source: Source, until: ")" | "end"): Task<Command> {
    return this.deeper(source, new Parser(source, this).enclosed(until));
  }

  *deeper<T>(source: Source, read: Task<T>): Task<T> {
    if (++this.#depth > MAX_NESTING) source.fail(`more than ${MAX_NESTING} levels of nesting`);
    const result = yield* read;
    this.#depth--;
    return result;
  }
}

/** Reads one line's commands, and more lines if they need them. Undefined at the end. Throws a `SyntaxFailure`. */
export function parseCommand(source: Source, aliases: Aliases): Task<Command | undefined> {
  source.beginCommand();
  return new Parser(source, new Nesting(aliases)).line();
}

export function parsePrompt(text: ByteString): Task<Word> {
  return new WordReader(new Source(text), new Nesting(new Map())).document();
}

/** Undefined if the text holds an operator or a newline, besides words. */
export function* parseWords(text: ByteString): Task<Word[] | undefined> {
  const [tokens, words]: [Tokenizer, Word[]] = [new Tokenizer(new Source(text), new Nesting(new Map())), []];
  for (let token = yield* tokens.next(); token.kind !== "end"; token = yield* tokens.next()) {
    if (token.kind !== "word") return undefined;
    words.push(withTildes(token.word, "word"));
  }
  return words;
}

class Parser {
  readonly #source: Source;
  readonly #nesting: Nesting;
  readonly #tokens: Tokenizer;
  #next: Token | undefined;
  /** When an alias ends in a blank, the word after it may be one too. This much text follows that alias. */
  #afterBlankAlias: number | undefined;

  constructor(source: Source, nesting: Nesting) {
    this.#source = source;
    this.#nesting = nesting;
    this.#tokens = new Tokenizer(source, nesting);
  }

  *line(): Task<Command | undefined> {
    const commands: Command[] = [];
    for (let separated = true; ; ) {
      const token = yield* this.#peekCommand();
      if (token.kind === "end" && commands.length === 0) return undefined;
      if (token.kind === "end" || token.text === "\n") return sequence(commands);
      if (!separated) this.#unexpected(token);
      separated = yield* this.#listItem(commands);
    }
  }

  *enclosed(until: ")" | "end"): Task<Command> {
    const commands = yield* this.#list("mayBeEmpty");
    if (until === ")") yield* this.#expect(")");
    else if ((yield* this.#peek()).kind !== "end") this.#unexpected(yield* this.#peek());
    return commands;
  }

  *#peek(): Task<Token> {
    this.#next ??= yield* this.#tokens.next();
    return this.#next;
  }

  *#take(): Task<Token> {
    const token = yield* this.#peek();
    this.#next = undefined;
    return token;
  }

  *#takes(text: string): Task<boolean> {
    if ((yield* this.#peek()).text !== text) return false;
    this.#next = undefined;
    return true;
  }

  *#expect(text: string): Task<void> {
    if (!(yield* this.#takes(text))) this.#unexpected(yield* this.#peek(), `"${text}"`);
  }

  *#word(): Task<Token> {
    const token = yield* this.#take();
    return token.kind === "word" ? token : this.#unexpected(token, "a word");
  }

  #unexpected({ kind, text, line }: Token, wanted?: string): never {
    const found = kind === "end" ? "end of input" : text === "\n" ? "end of line" : text === "" ? "word" : `"${text}"`;
    throw new SyntaxFailure(`syntax error: unexpected ${found}${wanted ? `; expected ${wanted}` : ""}`, line);
  }

  /** Looks at the token in a command's place, where aliases count. */
  *#peekCommand(): Task<Token> {
    for (;;) {
      const token = yield* this.#peek();
      const alias = token.kind === "word" ? this.#nesting.aliases.get(token.text) : undefined;
      const following = this.#source.remaining;
      if (
        alias === undefined ||
        RESERVED_WORDS.includes(token.text) ||
        !this.#source.substituteAlias(token.text, alias)
      )
        return token;
      if (++this.#nesting.aliasSubstitutions > MAX_ALIAS_SUBSTITUTIONS)
        this.#source.fail("too many aliases in one command");
      if (/[ \t]$/.test(alias)) this.#afterBlankAlias = following;
      this.#next = undefined;
    }
  }

  *#skipNewlines(): Task<void> {
    while (yield* this.#takes("\n"));
  }

  *#list(emptiness?: "mayBeEmpty"): Task<Command> {
    const commands: Command[] = [];
    for (let separated = true; ; ) {
      const token = yield* this.#peekCommand();
      if (yield* this.#takes("\n")) separated = true;
      else if (separated && token.kind !== "end" && !CLOSERS.has(token.text))
        separated = yield* this.#listItem(commands);
      else return commands.length > 0 || emptiness ? sequence(commands) : this.#unexpected(token, "a command");
    }
  }

  /** Adds a command to the list. Returns whether a `;` or `&` followed it. */
  *#listItem(commands: Command[]): Task<boolean> {
    const { start } = yield* this.#peek();
    const command = yield* this.#andOr();
    const inBackground = yield* this.#takes("&");
    commands.push(
      inBackground ? { kind: "background", command, text: this.#source.textSince(start).slice(0, -1).trim() } : command,
    );
    return inBackground || (yield* this.#takes(";"));
  }

  *#andOr(): Task<Command> {
    const first = yield* this.#pipeline();
    const rest: { operator: "&&" | "||"; command: Command }[] = [];
    for (;;) {
      const operator = (yield* this.#peek()).text;
      if (operator !== "&&" && operator !== "||") return rest.length === 0 ? first : { kind: "andOr", first, rest };
      yield* this.#take();
      yield* this.#skipNewlines();
      rest.push({ operator, command: yield* this.#pipeline() });
    }
  }

  *#pipeline(): Task<Command> {
    yield* this.#peekCommand();
    const isNegated = yield* this.#takes("!");
    const commands = [yield* this.#command()];
    while (yield* this.#takes("|")) {
      yield* this.#skipNewlines();
      commands.push(yield* this.#command());
    }
    const command: Command = commands.length === 1 ? commands[0] : { kind: "pipeline", commands };
    return isNegated ? { kind: "not", command } : command;
  }

  *#command(): Task<Command> {
    const token = yield* this.#peekCommand();
    if (token.text !== "(" && !RESERVED_WORDS.includes(token.text)) {
      return token.kind === "word" || isRedirection(token) ? yield* this.#simple(token.line) : this.#unexpected(token);
    }
    const command = yield* this.#nesting.deeper(this.#source, this.#compound(yield* this.#take()));
    const redirections: Redirection[] = [];
    while (isRedirection(yield* this.#peek())) redirections.push(yield* this.#redirection());
    return redirections.length === 0 ? command : { kind: "redirected", line: token.line, command, redirections };
  }

  *#listUntil(closer: string): Task<Command> {
    const body = yield* this.#list();
    yield* this.#expect(closer);
    return body;
  }

  *#compound(opener: Token): Task<Command> {
    switch (opener.text) {
      case "(":
        return { kind: "subshell", body: yield* this.#listUntil(")") };
      case "{":
        return yield* this.#listUntil("}");
      case "if":
        return yield* this.#if();
      case "while":
      case "until":
        return {
          kind: "loop",
          until: opener.text === "until",
          condition: yield* this.#listUntil("do"),
          body: yield* this.#listUntil("done"),
        };
      case "for":
        return yield* this.#for(opener.line);
      case "case":
        return yield* this.#case(opener.line);
      default:
        return this.#unexpected(opener);
    }
  }

  *#if(): Task<Command> {
    const branches: { condition: Command; body: Command }[] = [];
    do branches.push({ condition: yield* this.#listUntil("then"), body: yield* this.#list() });
    while (yield* this.#takes("elif"));
    const otherwise = (yield* this.#takes("else")) ? yield* this.#list() : undefined;
    yield* this.#expect("fi");
    return { kind: "if", branches, otherwise };
  }

  *#for(line: number): Task<Command> {
    const variable = yield* this.#take();
    if (!isName(variable.text)) this.#unexpected(variable, "a variable's name");
    yield* this.#skipNewlines();
    const words: Word[] | undefined = (yield* this.#takes("in")) ? [] : undefined;
    while (words && (yield* this.#peek()).kind === "word") words.push(withTildes((yield* this.#take()).word, "word"));
    yield* this.#takes(";");
    yield* this.#skipNewlines();
    yield* this.#expect("do");
    return { kind: "for", line, name: variable.text, words, body: yield* this.#listUntil("done") };
  }

  *#case(line: number): Task<Command> {
    const subject = withTildes((yield* this.#word()).word, "word");
    yield* this.#skipNewlines();
    yield* this.#expect("in");
    const items: CaseItem[] = [];
    for (let continues = true; continues; ) {
      yield* this.#skipNewlines();
      if ((yield* this.#peek()).text === "esac") break;
      yield* this.#takes("(");
      const patterns: Word[] = [];
      do patterns.push(withTildes((yield* this.#word()).word, "word"));
      while (yield* this.#takes("|"));
      yield* this.#expect(")");
      const body = yield* this.#list("mayBeEmpty");
      const fallsThrough = yield* this.#takes(";&");
      items.push({ patterns, body, fallsThrough });
      continues = fallsThrough || (yield* this.#takes(";;"));
    }
    yield* this.#expect("esac");
    return { kind: "case", line, subject, items };
  }

  *#simple(line: number): Task<Command> {
    const command: SimpleCommand = { kind: "simple", line, assignments: [], words: [], redirections: [] };
    const { assignments, words, redirections } = command;
    for (;;) {
      let token = yield* this.#peek();
      const followsBlankAlias = this.#source.remaining < (this.#afterBlankAlias ?? 0);
      if (followsBlankAlias) this.#afterBlankAlias = undefined;
      if (words.length === 0 || followsBlankAlias) token = yield* this.#peekCommand();
      if (isRedirection(token)) {
        redirections.push(yield* this.#redirection());
        continue;
      }
      if (token.kind !== "word") return command;
      yield* this.#take();
      const assignment = words.length === 0 ? asAssignment(token.word) : undefined;
      if (assignment) assignments.push(assignment);
      else words.push(withTildes(token.word, "word"));
      const isAlone = words.length === 1 && assignments.length + redirections.length === 0;
      if (isAlone && (yield* this.#takes("("))) return yield* this.#function(token);
    }
  }

  *#function(name: Token): Task<Command> {
    if (!isName(name.text)) this.#unexpected(name, "a function's name");
    yield* this.#expect(")");
    yield* this.#skipNewlines();
    return { kind: "function", name: name.text, body: yield* this.#nesting.deeper(this.#source, this.#command()) };
  }

  *#redirection(): Task<Redirection> {
    const first = yield* this.#take();
    const operator = (first.kind === "descriptor" ? yield* this.#take() : first).text as RedirectionOperator;
    const descriptor = first.kind === "descriptor" ? Number(first.text) : operator.startsWith("<") ? 0 : 1;
    const target = yield* this.#take();
    // In 2>&1>file, the 1 is a target although a redirection follows it.
    if (target.kind !== "word" && target.kind !== "descriptor") this.#unexpected(target, "a word");
    const redirection = { descriptor, operator, target: withTildes(target.word, "word") };
    if (operator.startsWith("<<")) this.#tokens.expectDocument(redirection, target);
    return redirection;
  }
}
