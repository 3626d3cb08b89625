/** `sh -W`, which does the work of `wordexp`: it prints each field with a NUL after it. */
import type { ByteString } from "@pase/kernel";
import { WordFault } from "@pase/libc";
import { reported } from "./execution/script.ts";
import type { Shell } from "./execution/shell.ts";
import { expandFields } from "./expansion/expand.ts";
import { Failure } from "./failure.ts";
import type { Step } from "./step.ts";
import { STDOUT, writeText } from "./streams.ts";
import { parseWords } from "./syntax/parser.ts";
import { SyntaxFailure } from "./syntax/source.ts";
import type { Word } from "./syntax/tree.ts";

const someWithin = (word: Word, isWanted: (part: Word[number]) => boolean): boolean =>
  word.some((part) => {
    const inner =
      part.kind === "arithmetic" ? part.expression : part.kind === "parameter" ? part.modifier?.word : undefined;
    return isWanted(part) || someWithin(inner ?? [], isWanted);
  });

export function* printFields(shell: Shell, text: ByteString, allowsCommands: boolean): Step<number> {
  const fields: ByteString[] = [];
  try {
    const words = yield* parseWords(text);
    const parts = words?.flat() ?? [];
    if (!words || parts.some((part) => part.kind === "text" && !part.quoted && /[{}]/.test(part.text)))
      return WordFault.WRDE_BADCHAR;
    if (someWithin(parts, ({ kind }) => kind === "malformed")) return WordFault.WRDE_SYNTAX;
    if (!allowsCommands && someWithin(parts, ({ kind }) => kind === "substitution")) return WordFault.WRDE_CMDSUB;
    for (const word of words) yield* expandFields(shell, word, fields);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    yield* reported(shell, error);
    return error instanceof SyntaxFailure ? WordFault.WRDE_SYNTAX : WordFault.WRDE_BADVAL;
  }
  yield* writeText(shell.files, STDOUT, fields.map((field) => `${field}\0`).join(""));
  return 0;
}
