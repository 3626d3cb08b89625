import { isErrno } from "../../errno.ts";
import type { Clock } from "../../scheduler/clock.ts";
import type { Task, WaitQueue } from "../../scheduler/task.ts";
import { Signal } from "../../signals/numbers.ts";
import { NO_BYTES } from "../byte-queue.ts";
import { POLLHUP, POLLIN, POLLOUT } from "../constants.ts";
import { type FileUser, OpenFile } from "../open-file.ts";
import type { Path } from "../path.ts";
import type { FileStatus } from "../volume.ts";
import { LineDiscipline } from "./line-discipline.ts";
import { CONTROL_CHARACTERS, defaultSettings, type TerminalSettings } from "./settings.ts";

const MILLISECONDS_PER_VTIME = 100;

export interface WindowSize {
  rows: number;
  columns: number;
}

/** A terminal, as the programs on it see it. */
export abstract class Terminal {
  readonly path: Path;
  readonly changed: WaitQueue;
  readonly input: LineDiscipline;
  /** The session that it is the controlling terminal of, if any. */
  session: number | undefined;
  foregroundGroup = 0;
  hungUp = false;
  #signalGroup: FileUser["signalGroup"] | undefined;

  constructor(path: Path, changed: WaitQueue) {
    this.path = path;
    this.changed = changed;
    this.input = new LineDiscipline(defaultSettings(), {
      echo: (bytes) => this.transmit(bytes),
      signal: (signal) => this.signalForeground(signal),
    });
  }

  abstract size(): WindowSize;
  /** Shows the bytes, and says how many it took. */
  abstract transmit(bytes: Uint8Array): number;
  protected abstract setSize(size: WindowSize): void;

  canTransmit(): boolean {
    return true;
  }

  /** Brings `input` up to date, for a program that wants some. */
  fetchInput(): void {}

  /** An open file for it has come (1) or gone (-1). */
  countOpen(_change: 1 | -1): void {}

  configure(settings: TerminalSettings): void {
    this.input.settings = settings;
    this.changed.wakeAll();
  }

  flushInput(): void {
    this.fetchInput();
    this.input.flush();
    this.changed.wakeAll();
  }

  resize(size: WindowSize): void {
    const { rows, columns } = this.size();
    this.setSize(size);
    if (rows !== size.rows || columns !== size.columns) this.signalForeground(Signal.SIGWINCH);
  }

  control(user: FileUser, session = user.session, group = user.group): void {
    this.session = session;
    this.foregroundGroup = group;
    this.#signalGroup = (group, signal) => user.signalGroup(group, signal);
  }

  signalForeground(signal: number): void {
    this.#signalGroup?.(this.foregroundGroup, signal);
  }
}

export class TerminalFile extends OpenFile {
  readonly description = "the terminal";
  readonly terminal: Terminal;
  readonly #status: FileStatus;
  readonly #clock: Clock;

  constructor(terminal: Terminal, flags: number, status: FileStatus, clock: Clock) {
    super(flags, terminal.changed);
    this.terminal = terminal;
    this.#status = status;
    this.#clock = clock;
    terminal.countOpen(1);
  }

  status(): FileStatus {
    return this.#status;
  }

  override available(): number {
    this.terminal.fetchInput();
    return this.terminal.input.available;
  }

  override poll(wanted = POLLIN): number {
    const { terminal } = this;
    if (wanted & POLLIN) terminal.fetchInput();
    return (
      (terminal.input.ready ? POLLIN : 0) | (terminal.canTransmit() ? POLLOUT : 0) | (terminal.hungUp ? POLLHUP : 0)
    );
  }

  override *read(length: number, user: FileUser): Task<Uint8Array> {
    const { terminal } = this;
    // A job may be put in the background while it waits for a line.
    for (;;) {
      const isBackground = terminal.session === user.session && terminal.foregroundGroup !== user.group;
      const awaitsLine = terminal.input.canonical && this.readable && !this.nonBlocking && length > 0;
      if (isBackground && user.stopForInput) yield* user.stopForInput();
      else if (awaitsLine && (this.poll() & (POLLIN | POLLHUP)) === 0) yield* this.block("reading");
      else break;
    }
    if (!this.terminal.input.canonical && this.readable && !this.nonBlocking) {
      yield* this.#awaitRawInput(length);
      if (!this.terminal.input.canonical) return this.tryRead(length) ?? NO_BYTES;
    }
    return yield* super.read(length, user);
  }

  protected override tryRead(length: number): Uint8Array | undefined {
    const { terminal } = this;
    terminal.fetchInput();
    if (!terminal.input.ready) return terminal.hungUp ? NO_BYTES : undefined;
    this.changed.wakeAll();
    return terminal.input.take(length);
  }

  protected override tryWrite(bytes: Uint8Array): number {
    return this.terminal.canTransmit() ? this.terminal.transmit(bytes) : 0;
  }

  protected override close(): void {
    this.terminal.countOpen(-1);
  }

  /** Waits for VMIN bytes. VTIME limits the whole wait when VMIN is 0, and otherwise the pause between two bytes. */
  *#awaitRawInput(length: number): Task<void> {
    const { input } = this.terminal;
    const minimum = input.settings.characters[CONTROL_CHARACTERS.VMIN];
    const patience = input.settings.characters[CONTROL_CHARACTERS.VTIME] * MILLISECONDS_PER_VTIME;
    if (minimum === 0 && patience === 0) return;
    let deadline: number | undefined;
    let seen = minimum === 0 ? -1 : 0;
    try {
      while (this.available() < Math.min(length, minimum || 1) && !input.canonical && !this.terminal.hungUp) {
        if (patience > 0 && input.available > seen) deadline = this.#clock.monotonic() + patience;
        seen = input.available;
        yield* this.block("reading", deadline);
      }
    } catch (error) {
      if (!isErrno(error, "EAGAIN")) throw error;
    }
  }
}
