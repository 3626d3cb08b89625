/** What the host lends the translator, for all processes alike. */

/** Where translations are kept between runs. It must find out damage, and never mix two versions of the emulator. */
export interface TranslationStore {
  /** The bytes begin at a multiple of four. */
  read(name: string): Uint8Array | undefined;
  writeAtExit(name: string, make: () => Uint8Array): void;
}

export interface EngineTuning {
  /** Called once, if any code turns out to be worth translating. */
  prepare(): void;
  /** Told when each batch of translations begins and ends. */
  setTranslating(isTranslating: boolean): void;
}

export const engine: { tuning?: EngineTuning; store?: TranslationStore } = {};

export function useEngineTuning(tuning: EngineTuning): void {
  engine.tuning = tuning;
}

export function keepTranslationsIn(store: TranslationStore): void {
  engine.store = store;
}
