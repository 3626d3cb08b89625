import type { Export } from "../declare/index.ts";

/** `missing`: this emulator lacks it. `unsupported`: real PASE lacks it too. */
export type SupportLevel = "supported" | "partial" | "missing" | "unsupported";

export interface Support {
  readonly level: SupportLevel;
  readonly note?: string;
}

export function supportOf(declaration: Export | undefined): Support {
  if (declaration === undefined) return { level: "missing" };
  if (declaration.kind === "absent") return { level: "unsupported", note: declaration.note };
  const { partial, note } = declaration.options;
  return partial === undefined
    ? { level: "supported", note }
    : { level: "partial", note: note ? `${partial} ${note}` : partial };
}
