/** What the parser makes of a script. All text is bytes. */
import type { ByteString } from "@pase/kernel";

export type ParameterOperator = "-" | "=" | "?" | "+" | ":-" | ":=" | ":?" | ":+" | "#" | "##" | "%" | "%%";

export type WordPart = { quoted: boolean } & (
  | { kind: "text"; text: ByteString }
  | { kind: "tilde"; user: ByteString }
  | { kind: "parameter"; name: string; modifier?: { operator: ParameterOperator; word: Word } }
  | { kind: "length"; name: string }
  | { kind: "substitution"; command: Command }
  | { kind: "arithmetic"; expression: Word }
  /** A `${...}` that makes no sense. It is an error only if it is expanded, so scripts can guard other shells' syntax. */
  | { kind: "malformed"; text: ByteString }
);

export type Word = readonly WordPart[];

export type RedirectionOperator = "<" | ">" | ">|" | ">>" | "<>" | "<&" | ">&" | "<<" | "<<-";

export interface Redirection {
  readonly descriptor: number;
  readonly operator: RedirectionOperator;
  /** For a here-document, its body, which is filled in at the end of the line. */
  target: Word;
}

export interface Assignment {
  readonly name: string;
  readonly value: Word;
}

export interface SimpleCommand {
  readonly kind: "simple";
  readonly line: number;
  readonly assignments: Assignment[];
  readonly words: Word[];
  readonly redirections: Redirection[];
}

export interface CaseItem {
  readonly patterns: Word[];
  readonly body: Command;
  /** It ends with `;&`. */
  readonly fallsThrough: boolean;
}

export type Command =
  | SimpleCommand
  | { kind: "sequence"; commands: Command[] }
  | { kind: "background"; command: Command; text: ByteString }
  | { kind: "andOr"; first: Command; rest: { operator: "&&" | "||"; command: Command }[] }
  | { kind: "not"; command: Command }
  | { kind: "pipeline"; commands: Command[] }
  | { kind: "subshell"; body: Command }
  | { kind: "redirected"; line: number; command: Command; redirections: Redirection[] }
  | { kind: "if"; branches: { condition: Command; body: Command }[]; otherwise?: Command }
  | { kind: "loop"; until: boolean; condition: Command; body: Command }
  | { kind: "for"; line: number; name: string; words?: Word[]; body: Command }
  | { kind: "case"; line: number; subject: Word; items: CaseItem[] }
  | { kind: "function"; name: string; body: Command };

export const isName = (text: string): boolean => /^[A-Za-z_]\w*$/.test(text);

/** A word's text, if nothing in it is quoted or expanded. Only such a word can be reserved, or an alias. */
export function plainText(word: Word): ByteString | undefined {
  const [part] = word;
  return word.length === 1 && part.kind === "text" && !part.quoted ? part.text : undefined;
}

/** Marks the tilde prefix that starts a word and, in an assignment's value, each that follows a colon. */
export function withTildes(word: Word, place: "word" | "assignment"): Word {
  return word.flatMap((part, index): WordPart[] => {
    if (part.kind !== "text" || part.quoted || !part.text.includes("~")) return [part];
    const start = [...(index === 0 ? ["^"] : []), ...(place === "assignment" ? ["(?<=:)"] : [])].join("|");
    if (start === "") return [part];
    const stop = place === "assignment" ? "/:" : "/";
    const prefix = new RegExp(`(?:${start})~([^${stop}]*)(?=[${stop}]${index === word.length - 1 ? "|$" : ""})`);
    return part.text.split(prefix).flatMap((text, position): WordPart[] => {
      if (position % 2 === 1) return [{ kind: "tilde", user: text, quoted: false }];
      return text === "" ? [] : [{ ...part, text }];
    });
  });
}

export function asAssignment([first, ...rest]: Word): Assignment | undefined {
  if (first?.kind !== "text" || first.quoted) return undefined;
  const name = /^[A-Za-z_]\w*(?==)/.exec(first.text)?.[0];
  if (name === undefined) return undefined;
  return { name, value: withTildes([{ ...first, text: first.text.slice(name.length + 1) }, ...rest], "assignment") };
}

/** A blank line or a comment, which leaves `$?` as it is. */
export const isEmpty = (command: Command): boolean => command.kind === "sequence" && command.commands.length === 0;
