import { ErrnoError } from "../../errno.ts";
import { WaitQueue } from "../../scheduler/task.ts";
import { Signal } from "../../signals/numbers.ts";
import { ByteQueue, NO_BYTES } from "../byte-queue.ts";
import { POLLHUP, POLLIN, POLLOUT } from "../constants.ts";
import { OpenFile } from "../open-file.ts";
import type { Path } from "../path.ts";
import type { FileStatus } from "../volume.ts";
import { MAX_INPUT } from "./line-discipline.ts";
import { OUTPUT_MODES } from "./settings.ts";
import { Terminal, type WindowSize } from "./terminal.ts";

const OUTPUT_CAPACITY = 16384;
const [LINE_FEED, RETURN] = [10, 13];

/** A terminal whose keyboard and screen are another guest. */
export class PseudoTerminal extends Terminal {
  readonly output = new ByteQueue();
  /** It has been opened, and everyone who did so has closed it. */
  deserted = false;
  #opens = 0;
  #size: WindowSize = { rows: 0, columns: 0 };

  constructor(path: Path) {
    super(path, new WaitQueue());
  }

  size(): WindowSize {
    return this.#size;
  }

  transmit(bytes: Uint8Array): number {
    if (this.hungUp) throw new ErrnoError("EIO");
    const taken = bytes.subarray(0, Math.max(0, OUTPUT_CAPACITY - this.output.length));
    const { output } = this.input.settings;
    const shown = (byte: number): number[] => {
      if (byte === LINE_FEED && output & OUTPUT_MODES.ONLCR) return [RETURN, LINE_FEED];
      return [byte === RETURN && output & OUTPUT_MODES.OCRNL ? LINE_FEED : byte];
    };
    this.output.push(output & OUTPUT_MODES.OPOST ? Uint8Array.from([...taken].flatMap(shown)) : taken);
    this.changed.wakeAll();
    return taken.length;
  }

  override canTransmit(): boolean {
    return this.hungUp || this.output.length < OUTPUT_CAPACITY;
  }

  override countOpen(change: 1 | -1): void {
    this.#opens += change;
    this.deserted = this.#opens === 0;
  }

  protected setSize(size: WindowSize): void {
    this.#size = size;
  }
}

/** The side of a pseudo-terminal that types and watches. */
export class TerminalController extends OpenFile {
  readonly description = "a pseudo-terminal";
  readonly terminal: PseudoTerminal;
  readonly #status: FileStatus;
  readonly #onClose: () => void;

  constructor(terminal: PseudoTerminal, flags: number, status: FileStatus, onClose: () => void) {
    super(flags, terminal.changed);
    this.terminal = terminal;
    this.#status = status;
    this.#onClose = onClose;
  }

  status(): FileStatus {
    return this.#status;
  }

  override available(): number {
    return this.terminal.output.length;
  }

  override poll(): number {
    const { deserted, input } = this.terminal;
    return (this.available() > 0 ? POLLIN : 0) | (input.available < MAX_INPUT ? POLLOUT : 0) | (deserted ? POLLHUP : 0);
  }

  protected override tryRead(length: number): Uint8Array | undefined {
    if (this.available() === 0) return this.terminal.deserted ? NO_BYTES : undefined;
    this.changed.wakeAll();
    return this.terminal.output.take(length);
  }

  protected override tryWrite(bytes: Uint8Array): number {
    const keys = bytes.subarray(0, Math.max(0, MAX_INPUT - this.terminal.input.available));
    this.terminal.input.type(keys);
    if (keys.length > 0) this.changed.wakeAll();
    return keys.length;
  }

  protected override close(): void {
    this.terminal.hungUp = true;
    this.terminal.signalForeground(Signal.SIGHUP);
    this.#onClose();
  }
}
