/** One run of a built-in or a utility: its arguments, and its way of printing and complaining. */
import {
  type ByteString,
  encodeUtf8,
  isErrno,
  O_RDONLY,
  type ProcessFiles,
  type Suspension,
  type Task,
  type Thread,
} from "@pase/kernel";
import { settled } from "@pase/libc";
import { explain, Failure } from "./failure.ts";
import { thenUndo } from "./step.ts";
import { checkSize, readAll, STDIN, STDOUT, writeError, writeText } from "./streams.ts";

/** Gives the exit status, or a task for it. Giving none means 0, or 1 if it has complained. */
export type Utility = (call: Invocation) => Outcome | Task<Outcome>;
// biome-ignore lint/suspicious/noConfusingVoidType: a body with no `return` must fit
export type Outcome = number | void;

export interface Surroundings {
  readonly thread: Thread;
  /** What stands before the command's name in a message. */
  readonly messagePrefix: ByteString;
  /** As `NAME=value`. */
  environment(): ByteString[];
}

export class Invocation {
  readonly name: ByteString;
  /** Those that are not yet taken as options. */
  args: ByteString[];
  complaints = 0;
  /** Every value that each option was given, once `options` has taken them. */
  readonly repeated = new Map<string, ByteString[]>();
  readonly surroundings: Surroundings;
  readonly thread: Thread;
  readonly files: ProcessFiles;
  #queued = "";

  constructor(surroundings: Surroundings, [name, ...args]: readonly ByteString[]) {
    this.name = name;
    this.args = args;
    this.surroundings = surroundings;
    this.thread = surroundings.thread;
    this.files = this.thread.process.files;
  }

  get hasComplained(): boolean {
    return this.complaints > 0;
  }

  variable(name: string): ByteString | undefined {
    return this.surroundings
      .environment()
      .find((entry) => entry.startsWith(`${name}=`))
      ?.slice(name.length + 1);
  }

  /** Takes the leading options, as `getopt` does. The map has them in the order in which each was last given. */
  options(letters: string): Map<string, ByteString> {
    const options = new Map<string, ByteString>();
    while (/^-./s.test(this.args[0] ?? "")) {
      const group = this.args.shift() ?? "";
      if (group === "--") break;
      for (let at = 1; at < group.length; at++) {
        const letter = group[at];
        if (letter === ":" || !letters.includes(letter)) {
          const known = letters === "" ? "it has none" : `it has -${letters.replaceAll(":", "")}`;
          throw new Failure(`unknown option ${letter === "-" ? group : `-${letter}`}; ${known}`);
        }
        const takesValue = letters.includes(`${letter}:`);
        const value = takesValue ? group.slice(at + 1) || this.args.shift() : "";
        if (value === undefined) throw new Failure(`-${letter} needs a value`);
        options.delete(letter);
        options.set(letter, value);
        if (!takesValue) continue;
        this.repeated.set(letter, [...(this.repeated.get(letter) ?? []), value]);
        break;
      }
    }
    return options;
  }

  /** Throws unless there are from `least` to `most` arguments. */
  expect(synopsis: string, least: number, most = Infinity): ByteString[] {
    if (this.args.length < least || this.args.length > most)
      throw new Failure(`usage: ${this.name} ${synopsis}`.trim());
    return this.args;
  }

  /** Holds output until the next `print`, for a utility that makes a little from each line. */
  queue(text: ByteString): void {
    this.#queued += text;
    checkSize(this.#queued.length, "the output of one line");
  }

  print(text: ByteString = ""): Task<void> {
    const all = this.#queued + text;
    this.#queued = "";
    return writeText(this.files, STDOUT, all);
  }

  printLines(lines: readonly ByteString[]): Task<void> {
    return this.print(lines.map((line) => `${line}\n`).join(""));
  }

  *complain(message: ByteString): Task<void> {
    this.complaints++;
    yield* this.print();
    yield* writeError(this.files, `${this.surroundings.messagePrefix}${this.name}: ${message}\n`);
  }

  /** Does some work on a file. If the system refuses, it complains and returns undefined. */
  *attempt<T>(path: ByteString, work: () => T | Task<T>): Task<T | undefined> {
    try {
      return yield* settled(work());
    } catch (error) {
      if (!isErrno(error)) throw error;
      yield* this.complain(explain(path, error));
      return undefined;
    }
  }

  *forEach(paths: readonly ByteString[], work: (path: ByteString) => unknown): Task<void> {
    for (const path of paths) yield* this.attempt(path, () => work(path));
  }

  *readFile(path: ByteString): Task<ByteString> {
    try {
      const fd = yield* this.files.open(path, O_RDONLY);
      return yield* thenUndo(readAll(this.files, fd, path), () => this.files.close(fd));
    } catch (error) {
      throw isErrno(error) ? new Failure(explain(path, error)) : error;
    }
  }

  *withFile(path: ByteString, flags: number, work: (fd: number) => Task<unknown>, permissions?: number): Task<void> {
    const fd = yield* this.files.open(path, flags, permissions);
    yield* thenUndo(work(fd), () => this.files.close(fd));
  }

  /** Opens each argument in turn. Standard input stands for "-", and for no arguments. */
  forEachInput(work: (fd: number, path: ByteString) => Task<unknown>): Task<void> {
    return this.forEach(this.args.length > 0 ? this.args : ["-"], (path) =>
      path === "-" ? work(STDIN, path) : this.withFile(path, O_RDONLY, (fd) => work(fd, path)),
    );
  }

  /** Runs the command's own code. A refusal by the system that it did not expect becomes a `Failure`. */
  *statusOf<Y>(run: () => Outcome | Generator<Y, Outcome, void>): Generator<Y | Suspension, number, void> {
    try {
      const started = run();
      const outcome = typeof started === "object" ? yield* started : started;
      if (this.#queued !== "") yield* this.print();
      return outcome ?? Number(this.hasComplained);
    } catch (error) {
      throw isErrno(error) ? new Failure(encodeUtf8(error.message), 1) : error;
    }
  }
}

export function parseCount(text: ByteString): number {
  if (!/^\d{1,15}$/.test(text)) throw new Failure(`${text}: not a whole number`);
  return Number(text);
}
