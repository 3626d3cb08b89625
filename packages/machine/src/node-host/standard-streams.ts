import fs from "node:fs";
import type { StandardStream } from "@pase/kernel";
import { builtin } from "./builtins.ts";
import { DescriptorStream } from "./descriptor-stream.ts";
import { SequentialFile } from "./files.ts";
import { NodeTerminal } from "./terminal.ts";

const TERMINAL_PATH = "/dev/tty";

function attempt<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}

function isTerminal(fd: number): boolean {
  const stats = attempt(() => fs.fstatSync(fd));
  if (!stats?.isCharacterDevice() || stats.rdev === attempt(() => fs.statSync("/dev/null").rdev)) return false;
  return builtin("tty").isatty(fd);
}

/** Only Linux tells where a descriptor stands. Elsewhere, input is taken to be at its start and output at its end. */
function offsetOf(fd: number, size: number): number {
  const position = attempt(() => /^pos:\s*(\d+)/m.exec(fs.readFileSync(`/proc/self/fdinfo/${fd}`, "utf8"))?.[1]);
  return position ? Number(position) : fd === 0 ? 0 : size;
}

/** This process's descriptors 0, 1 and 2, and its terminal. */
export class StandardStreams {
  readonly #adopt: (stream: DescriptorStream) => DescriptorStream;
  /** By where they lead, so that output and errors which go to one place stay in order. */
  readonly #streams = new Map<string, StandardStream>();
  #terminal: NodeTerminal | undefined;

  constructor(adopt: (stream: DescriptorStream) => DescriptorStream) {
    this.#adopt = adopt;
  }

  get(fd: number): StandardStream | undefined {
    const stats = attempt(() => fs.fstatSync(fd));
    if (!stats) return undefined;
    const key = fd === 0 || stats.ino === 0 ? `${fd}` : `${stats.dev}:${stats.ino}`;
    const stream = this.#streams.get(key) ?? this.#open(fd, stats);
    this.#streams.set(key, stream);
    return stream;
  }

  terminal(): NodeTerminal | undefined {
    if (this.#terminal) return this.#terminal;
    const output = [1, 2].find(isTerminal) ?? attempt(() => fs.openSync(TERMINAL_PATH, "w")) ?? [0].find(isTerminal);
    if (output === undefined) return undefined;
    this.#terminal = new NodeTerminal(
      () => [0].find(isTerminal) ?? attempt(() => fs.openSync(TERMINAL_PATH, "r")) ?? output,
      output,
    );
    return this.#terminal;
  }

  close(): void {
    this.#terminal?.close();
  }

  #open(fd: number, stats: fs.Stats): StandardStream {
    if (stats.isFIFO() || stats.isSocket())
      return { kind: "pipe", stream: this.#adopt(new DescriptorStream(fd, "inherited")) };
    const terminal = isTerminal(fd) && this.terminal();
    if (terminal) return { kind: "terminal", terminal };
    const offset = stats.size > 0 ? offsetOf(fd, stats.size) : 0;
    return { kind: "file", file: new SequentialFile(fd, offset, false), offset };
  }
}
