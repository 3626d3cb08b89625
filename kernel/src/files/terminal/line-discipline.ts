import { Signal } from "../../signals/numbers.ts";
import { ByteQueue } from "../byte-queue.ts";
import { CONTROL_CHARACTERS, DISABLED_CHARACTER, INPUT_MODES, LOCAL_MODES, type TerminalSettings } from "./settings.ts";

/** How much can be typed ahead. */
export const MAX_INPUT = 4096;

const [TAB, LINE_FEED, RETURN, BACKSPACE, SPACE, CARET, DELETE] = [9, 10, 13, 8, 32, 94, 127];
const KEY_SIGNALS = [
  ["VINTR", Signal.SIGINT],
  ["VQUIT", Signal.SIGQUIT],
  ["VSUSP", Signal.SIGTSTP],
] as const;

const isContinuationByte = (byte: number): boolean => (byte & 0xc0) === 0x80;

export interface KeyEffects {
  echo(bytes: Uint8Array): void;
  signal(signal: number): void;
}

/** Turns keys into input, as POSIX's General Terminal Interface describes: editing, echo and signals. */
export class LineDiscipline {
  #settings: TerminalSettings;
  readonly #effects: KeyEffects;
  readonly #input = new ByteQueue();
  /** The lengths of the finished lines in `#input`. An empty one is an end of file. */
  #lineLengths: number[] = [];
  #line: number[] = [];
  #literalNext = false;

  constructor(settings: TerminalSettings, effects: KeyEffects) {
    this.#settings = settings;
    this.#effects = effects;
  }

  get settings(): TerminalSettings {
    return this.#settings;
  }

  set settings(settings: TerminalSettings) {
    const wasCanonical = this.canonical;
    this.#settings = settings;
    if (this.canonical === wasCanonical) return;
    this.#input.push(Uint8Array.from(this.#line.splice(0)));
    this.#lineLengths = this.canonical && this.available > 0 ? [this.available] : [];
  }

  get canonical(): boolean {
    return this.#has("ICANON");
  }

  get available(): number {
    return this.#input.length;
  }

  /** Whether a line, an end of file, or in raw mode any byte, is there to be read. */
  get ready(): boolean {
    return this.available > 0 || this.#lineLengths.length > 0;
  }

  take(limit: number): Uint8Array {
    if (this.#lineLengths.length === 0) return this.#input.take(limit);
    const bytes = this.#input.take(Math.min(limit, this.#lineLengths[0]));
    this.#lineLengths[0] -= bytes.length;
    if (this.#lineLengths[0] === 0) this.#lineLengths.shift();
    return bytes;
  }

  flush(): void {
    this.#input.clear();
    this.#lineLengths = [];
    this.#line = [];
  }

  /** Takes a line that needs no more editing. */
  addLine(bytes: Uint8Array): void {
    this.#input.push(bytes);
    this.#lineLengths.push(bytes.length);
  }

  type(keys: Uint8Array): void {
    for (const key of keys) {
      if (this.#literalNext) {
        this.#literalNext = false;
        this.#insert(key);
        continue;
      }
      const mapped = this.#map(key);
      if (mapped === undefined || this.#signal(mapped)) continue;
      if (this.canonical) this.#edit(mapped);
      else this.#insert(mapped);
    }
  }

  #map(key: number): number | undefined {
    const { input } = this.#settings;
    if (key === RETURN && input & INPUT_MODES.IGNCR) return undefined;
    if (key === RETURN && input & INPUT_MODES.ICRNL) return LINE_FEED;
    if (key === LINE_FEED && input & INPUT_MODES.INLCR) return RETURN;
    return input & INPUT_MODES.ISTRIP ? key & 0x7f : key;
  }

  #signal(key: number): boolean {
    const match = this.#has("ISIG") && KEY_SIGNALS.find(([name]) => this.#is(key, name));
    if (!match) return false;
    if (!this.#has("NOFLSH")) this.flush();
    this.#echo(key);
    this.#effects.signal(match[1]);
    return true;
  }

  #edit(key: number): void {
    const extended = this.#has("IEXTEN");
    if (this.#is(key, "VERASE")) this.#erase();
    else if (this.#is(key, "VKILL")) this.#eraseWhile(() => true);
    else if (extended && this.#is(key, "VWERSE")) {
      this.#eraseWhile((byte) => byte <= SPACE);
      this.#eraseWhile((byte) => byte > SPACE);
    } else if (extended && this.#is(key, "VLNEXT")) this.#literalNext = true;
    else if (this.#is(key, "VEOF")) this.#finishLine();
    else if (key === LINE_FEED || this.#is(key, "VEOL") || this.#is(key, "VEOL2")) {
      this.#line.push(key);
      this.#echo(key);
      this.#finishLine();
    } else this.#insert(key);
  }

  #finishLine(): void {
    this.addLine(Uint8Array.from(this.#line.splice(0)));
  }

  #insert(key: number): void {
    if (!this.canonical) this.#input.push(Uint8Array.of(key));
    else if (this.#line.length < MAX_INPUT - 1) this.#line.push(key);
    else return;
    this.#echo(key);
  }

  #eraseWhile(matches: (byte: number) => boolean): void {
    while (this.#line.length > 0 && matches(this.#line[this.#line.length - 1])) this.#erase();
  }

  /** Erases one character, which in UTF-8 may be several bytes. */
  #erase(): void {
    let byte = this.#line.pop();
    while (byte !== undefined && isContinuationByte(byte) && this.#line.length > 0) byte = this.#line.pop();
    if (byte === undefined || !this.#has("ECHO") || !this.#has("ECHOE")) return;
    for (const _ of this.#shown(byte)) this.#effects.echo(Uint8Array.of(BACKSPACE, SPACE, BACKSPACE));
  }

  #echo(key: number): void {
    if (this.#has("ECHO") || (key === LINE_FEED && this.canonical && this.#has("ECHONL")))
      this.#effects.echo(this.#shown(key));
  }

  #shown(key: number): Uint8Array {
    const isControl = (key < SPACE && key !== TAB && key !== LINE_FEED) || key === DELETE;
    return isControl && this.#has("ECHOCTL") ? Uint8Array.of(CARET, key ^ 0x40) : Uint8Array.of(key);
  }

  #has(mode: keyof typeof LOCAL_MODES): boolean {
    return (this.#settings.local & LOCAL_MODES[mode]) !== 0;
  }

  #is(key: number, name: keyof typeof CONTROL_CHARACTERS): boolean {
    return key !== 0 && key !== DISABLED_CHARACTER && key === this.#settings.characters[CONTROL_CHARACTERS[name]];
  }
}
