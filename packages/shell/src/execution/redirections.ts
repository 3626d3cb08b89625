import {
  type ByteString,
  bytesOf,
  ErrnoError,
  InputFeed,
  isErrno,
  O_APPEND,
  O_CREAT,
  O_EXCL,
  O_RDONLY,
  O_RDWR,
  O_TRUNC,
  O_WRONLY,
  type ProcessFiles,
  type Task,
} from "@pase/kernel";
import { expandText } from "../expansion/expand.ts";
import { explain, Failure } from "../failure.ts";
import type { Step } from "../step.ts";
import { moveDescriptor } from "../streams.ts";
import type { Redirection } from "../syntax/tree.ts";
import { reported } from "./script.ts";
import type { Shell } from "./shell.ts";

/** Scripts name descriptors by one digit, so the shell keeps its own from here up. */
const FIRST_PRIVATE_DESCRIPTOR = 10;

const OPEN_FLAGS = {
  "<": O_RDONLY,
  ">": O_WRONLY | O_CREAT | O_TRUNC,
  ">|": O_WRONLY | O_CREAT | O_TRUNC,
  ">>": O_WRONLY | O_CREAT | O_APPEND,
  "<>": O_RDWR | O_CREAT,
};

/** Under `set -C`, a device may still be written. */
function openWithoutClobbering(files: ProcessFiles, path: ByteString): Task<number> {
  return files.open(
    path,
    files.exists(path) && files.status(path).type !== "file" ? O_WRONLY : O_WRONLY | O_CREAT | O_EXCL,
  );
}

/** One command's redirections. They are made in the shell itself, and undone afterwards. */
export class Redirected {
  readonly #shell: Shell;
  /** Where each replaced descriptor is kept, or undefined if it was closed. */
  readonly #saved = new Map<number, number | undefined>();

  constructor(shell: Shell) {
    this.#shell = shell;
  }

  /** If one cannot be made, it says so and returns the failure. */
  *apply(redirections: readonly Redirection[]): Step<Failure | undefined> {
    for (const redirection of redirections) {
      const target = yield* expandText(this.#shell, redirection.target);
      try {
        this.#save(redirection.descriptor);
        yield* this.#redirect(redirection, target);
      } catch (error) {
        if (!isErrno(error)) throw error;
        return yield* reported(
          this.#shell,
          new Failure(explain(redirection.operator.startsWith("<<") ? "here-document" : target, error)),
        );
      }
    }
    return undefined;
  }

  undo(): void {
    const { files } = this.#shell;
    for (const [fd, copy] of this.#saved) {
      if (copy !== undefined) files.descriptors.set(fd, files.descriptors.get(copy));
      else if (files.descriptors.find(fd)) files.close(fd);
    }
    this.keep();
  }

  /** Makes them last, as `exec` does. */
  keep(): void {
    for (const [fd, copy] of this.#saved) {
      if (copy !== undefined && this.#shell.savedDescriptors.delete(copy)) this.#shell.files.close(copy);
      this.#saved.delete(fd);
    }
  }

  #save(fd: number): void {
    if (this.#saved.has(fd)) return;
    const { descriptors } = this.#shell.files;
    const file = descriptors.find(fd);
    const copy = file && descriptors.add(file, true, FIRST_PRIVATE_DESCRIPTOR);
    if (copy !== undefined) this.#shell.savedDescriptors.add(copy);
    this.#saved.set(fd, copy);
  }

  *#redirect({ descriptor, operator }: Redirection, target: ByteString): Task<void> {
    const { files, options } = this.#shell;
    const { descriptors } = files;
    if (operator === "<<" || operator === "<<-") {
      const document = new InputFeed();
      document.push(bytesOf(target));
      document.end();
      descriptors.set(descriptor, document);
    } else if (operator !== "<&" && operator !== ">&") {
      const isGuarded = operator === ">" && options.has("noclobber");
      moveDescriptor(
        files,
        yield* isGuarded ? openWithoutClobbering(files, target) : files.open(target, OPEN_FLAGS[operator]),
        descriptor,
      );
    } else if (/^\d$/.test(target)) descriptors.set(descriptor, descriptors.get(Number(target)));
    else if (target !== "-") throw new ErrnoError("EBADF", `${operator} takes a descriptor from 0 to 9, or -`);
    else if (descriptors.find(descriptor)) descriptors.close(descriptor);
  }
}
