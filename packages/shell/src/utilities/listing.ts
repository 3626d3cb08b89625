/** `ls`. */
import {
  type ByteString,
  type FileStatus,
  type FileType,
  joinPath,
  type Task,
  TerminalFile,
  yieldProcessor,
} from "@pase/kernel";
import { type Account, findAccount, groupsOf, usersOf } from "@pase/libc";
import type { Invocation, Utility } from "../invocation.ts";
import { STDOUT } from "../streams.ts";
import { listedMode } from "./modes.ts";
import { findStatus } from "./paths.ts";
import { timeText, zoneOf } from "./zone.ts";

interface Listed {
  readonly name: ByteString;
  readonly path: ByteString;
  readonly status: FileStatus;
}

export const TYPE_LETTERS: Record<FileType, string> = {
  file: "-",
  directory: "d",
  symlink: "l",
  fifo: "p",
  socket: "s",
  characterDevice: "c",
  blockDevice: "b",
};
const TYPE_MARKS: Partial<Record<FileType, string>> = { directory: "/", symlink: "@", fifo: "|", socket: "=" };
const HALF_YEAR = 183 * 86_400;
const DEFAULT_COLUMNS = 80;
const COLUMN_GAP = 2;

function inColumns(names: ByteString[], columns: number): ByteString[] {
  const width = names.reduce((widest, { length }) => Math.max(widest, length), 0) + COLUMN_GAP;
  const rows = Math.ceil(names.length / Math.max(Math.floor(columns / width), 1));
  const lines = new Array<ByteString>(rows).fill("");
  for (const [index, name] of names.entries())
    lines[index % rows] += index + rows < names.length ? name.padEnd(width) : name;
  return lines;
}

class Listing {
  readonly #call: Invocation;
  readonly #options: Map<string, ByteString>;
  #gap = "";

  constructor(call: Invocation) {
    this.#call = call;
    this.#options = call.options("1aAdFilLnprRStC");
  }

  *run(): Task<void> {
    const call = this.#call;
    const paths = call.args.length > 0 ? call.args : ["."];
    const followsLinks = !this.#has("dlnF");
    const operands = yield* this.#look(
      paths,
      "",
      (path) => followsLinks && findStatus(call.files, path)?.type === "directory",
    );
    const isOpened = ({ status }: Listed): boolean => status.type === "directory" && !this.#has("d");
    const others = operands.filter((operand) => !isOpened(operand));
    yield* this.#show(others);
    if (others.length > 0) this.#gap = "\n";
    for (const { path } of operands.filter(isOpened))
      yield* this.#showDirectory(path, paths.length > 1 || this.#has("R"));
  }

  #has(letters: string): boolean {
    return [...letters].some((letter) => this.#options.has(letter));
  }

  *#look(names: ByteString[], directory: ByteString, follows?: (path: ByteString) => boolean): Task<Listed[]> {
    const call = this.#call;
    const found: Listed[] = [];
    for (const name of names) {
      const path = directory === "" ? name : joinPath(directory, name);
      const status = yield* call.attempt(path, () =>
        call.files.status(path, { follow: this.#has("L") || follows?.(path) === true }),
      );
      if (status) found.push({ name, path, status });
    }
    const weightOf = ({ status }: Listed): bigint =>
      this.#has("S") ? BigInt(status.size) : this.#has("t") ? status.modified : 0n;
    found.sort((one, other) => Number(weightOf(other) - weightOf(one)) || (one.name < other.name ? -1 : 1));
    return this.#has("r") ? found.reverse() : found;
  }

  *#showDirectory(path: ByteString, isHeaded: boolean): Task<void> {
    const call = this.#call;
    yield* yieldProcessor();
    const names = yield* call.attempt(path, () => call.files.list(path));
    if (!names) return;
    if (isHeaded) call.queue(`${this.#gap}${path}:\n`);
    this.#gap = "\n";
    const entries = yield* this.#look(
      this.#has("a") ? [".", "..", ...names] : names.filter((name) => this.#has("A") || !name.startsWith(".")),
      path,
    );
    if (this.#has("ln")) call.queue(`total ${entries.reduce((sum, { status }) => sum + status.blocks, 0)}\n`);
    yield* this.#show(entries);
    for (const { name, path, status } of this.#has("R") ? entries : []) {
      if (status.type === "directory" && name !== "." && name !== "..") yield* this.#showDirectory(path, true);
    }
  }

  #show(entries: Listed[]): Task<void> {
    const call = this.#call;
    const describe = this.#has("ln") ? this.#longForm() : (entry: Listed) => this.#nameOf(entry);
    const texts = entries.map((entry) => (this.#has("i") ? `${entry.status.inode} ` : "") + describe(entry));
    const output = call.files.descriptors.get(STDOUT);
    const columns =
      output instanceof TerminalFile
        ? output.terminal.size().columns || DEFAULT_COLUMNS
        : this.#has("C")
          ? DEFAULT_COLUMNS
          : 0;
    return call.printLines(columns > 0 && !this.#has("1ln") ? inColumns(texts, columns) : texts);
  }

  #nameOf({ name, status: { type, permissions } }: Listed): ByteString {
    // A name must not be able to drive the terminal.
    const shown = this.#call.files.isTerminal(STDOUT) ? name.replace(/[^ -~\x80-\xff]/g, "?") : name;
    if (this.#has("F")) return shown + (TYPE_MARKS[type] ?? (permissions & 0o111 ? "*" : ""));
    return this.#has("p") && type === "directory" ? `${shown}/` : shown;
  }

  #longForm(): (entry: Listed) => ByteString {
    const call = this.#call;
    const { process, kernel } = call.thread;
    const [users, groups] = [usersOf, groupsOf].map((accountsOf): Account[] =>
      this.#has("n") ? [] : accountsOf(process, (name) => call.variable(name)),
    );
    const owner = (accounts: Account[], id: number): ByteString =>
      (findAccount(accounts, id)?.name ?? String(id)).padEnd(8);
    const [zone, now] = [zoneOf(call), kernel.clock.realtime() / 1000];
    return (entry) => {
      const { type, permissions, links, uid, gid, size, modified } = entry.status;
      const seconds = Number(modified / 1_000_000_000n);
      const time = timeText(zone, Math.abs(now - seconds) < HALF_YEAR ? "%b %e %H:%M" : "%b %e  %Y", seconds);
      const name = type === "symlink" ? `${entry.name} -> ${call.files.readLink(entry.path)}` : this.#nameOf(entry);
      const fields = [
        String(links).padStart(4),
        owner(users, uid),
        owner(groups, gid),
        String(size).padStart(12),
        time,
        name,
      ];
      return `${TYPE_LETTERS[type]}${listedMode(permissions)} ${fields.join(" ")}`;
    };
  }
}

export const ls: Utility = function* (call) {
  yield* new Listing(call).run();
  return call.hasComplained ? 2 : 0;
};
