/** What the host lends the translator, for all processes alike. */

/** Where translations are kept between runs. It must find out damage, and never mix two versions of the emulator. */
export interface TranslationStore {
  /** The bytes begin at a multiple of four. */
  read(name: string): Uint8Array | undefined;
  writeAtExit(name: string, make: () => Uint8Array): void;
}

export const engine: { prepare?: () => void; store?: TranslationStore } = {};

/** Has the host set its engine up, once, if any code turns out to be worth translating. */
export function beforeTranslating(prepare: () => void): void {
  engine.prepare = prepare;
}

export function keepTranslationsIn(store: TranslationStore): void {
  engine.store = store;
}
