import type { CSource } from "../declare/index.ts";

/** Each macro's suffix, and the compiler's name for the signed type. */
function integerKinds(): [string, string][] {
  const sized = ["", "LEAST", "FAST"].flatMap((kind) =>
    [8, 16, 32, 64].map((bits): [string, string] => [`${kind}${bits}`, `INT${kind && `_${kind}`}${bits}`]),
  );
  return [...sized, ["MAX", "INTMAX"], ["PTR", "INTPTR"]];
}

/** PRId64, SCNu8 and the rest. The compiler knows which modifier each type takes. */
export const formatMacros: CSource = {
  kind: "source",
  uses: [],
  get text() {
    const lines = integerKinds().flatMap(([suffix, type]) =>
      [..."diouxX"].flatMap((letter) =>
        (letter === "X" ? ["PRI"] : ["PRI", "SCN"]).map(
          (family) => `#define ${family}${letter}${suffix} __${"di".includes(letter) ? "" : "U"}${type}_FMT${letter}__`,
        ),
      ),
    );
    return lines.join("\n");
  },
};
