import type { HostTerminal } from "../../host.ts";
import { WaitQueue } from "../../scheduler/task.ts";
import { MAX_INPUT } from "./line-discipline.ts";
import { defaultSettings, type TerminalSettings } from "./settings.ts";
import { Terminal, type WindowSize } from "./terminal.ts";

/**
 * The host's terminal. A host offers only its usual mode and a raw one. While the guest's settings are the usual ones
 * the host edits lines and sends signals; for any others the host goes raw, and the line discipline does that work.
 */
export class Console extends Terminal {
  readonly #host: HostTerminal;
  #raw = false;
  #size: WindowSize | undefined;

  constructor(host: HostTerminal) {
    super("/dev/tty", new WaitQueue("host"));
    this.#host = host;
    host.onChange = () => {
      // Ctrl-C has to act even while nothing reads.
      if (this.#raw) this.fetchInput();
      this.changed.wakeAll();
    };
  }

  size(): WindowSize {
    return this.#size ?? this.#host.size();
  }

  transmit(bytes: Uint8Array): number {
    return this.#host.write(bytes);
  }

  override fetchInput(): void {
    while (!this.hungUp && (this.#raw ? this.input.available < MAX_INPUT : !this.input.ready)) {
      const keys = this.#host.read(MAX_INPUT);
      if (!keys) return;
      if (!this.#raw) this.input.addLine(keys);
      else if (keys.length > 0) this.input.type(keys);
      else this.hungUp = true;
    }
  }

  override configure(settings: TerminalSettings): void {
    super.configure(settings);
    const usual = defaultSettings();
    const raw =
      settings.local !== usual.local ||
      settings.input !== usual.input ||
      settings.characters.some((character, index) => character !== usual.characters[index]);
    if (raw !== this.#raw) this.#host.setRaw(raw);
    this.#raw = raw;
    if (raw) this.fetchInput();
  }

  protected setSize(size: WindowSize): void {
    this.#size = size;
  }
}
