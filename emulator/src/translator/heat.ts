/** When code is translated: never, as soon as it has run, or once so many instructions have been interpreted from it. */
export type Translation = "never" | "eager" | number;

/**
 * Heat is counted in interpreted instructions. Code is translated once interpreting it has cost what translating it
 * will, which is never worse than twice the best choice.
 */
export const Heat = {
  /** The interpreter reports each time that this much has been spent from one address. */
  report: 8000,
  perInstruction: 500,
  /** A program that has been run before is likely to be run again, so translating it pays sooner. */
  perInstructionIfStored: 300,
  /** A unit that is translated again also loses its optimised code for a while. */
  perInstructionAgain: 4000,
  /** How much more each further translation of the same unit must earn. */
  growth: 1.5,
  /** A run that ends sooner than this would spend more on loading stored units than they could save. */
  reportsBeforeStore: 20,
  /** How many reports a translation may wait through for others to share its module. */
  patience: 150,
} as const;

/** The heat at which the interpreter reports, unsigned. */
export const reportingHeat = (translation: Translation = Heat.report): number =>
  translation === "never" ? -1 : translation === "eager" ? 0 : translation;
