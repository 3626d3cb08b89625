import { type Csect, describePlace, isInToc, type LinkSymbol, sourceName } from "./model.ts";

export interface Reached {
  readonly csects: ReadonlySet<Csect>;
  readonly imports: ReadonlySet<LinkSymbol>;
  /** The places that use each name that nothing defines. */
  readonly undefinedUses: ReadonlyMap<string, ReadonlySet<string>>;
}

/** Finds what the roots need. The rest is garbage, and as on AIX it may refer to symbols that do not exist. */
export function reach(roots: readonly LinkSymbol[], rootCsects: readonly Csect[]): Reached {
  const csects = new Set(rootCsects);
  const imports = new Set<LinkSymbol>();
  const undefinedUses = new Map<string, Set<string>>();
  const isMissing = (symbol: LinkSymbol): boolean => !symbol.definition && !symbol.import && symbol.required === true;
  const blame = (symbol: LinkSymbol, place: string): void => {
    const name = sourceName(symbol.name);
    undefinedUses.set(name, (undefinedUses.get(name) ?? new Set<string>()).add(place));
  };
  const visit = (symbol: LinkSymbol): void => {
    if (symbol.definition) csects.add(symbol.definition.csect);
    else if (symbol.import) imports.add(symbol);
  };

  for (const root of roots) {
    visit(root);
    if (isMissing(root)) blame(root, "the command line");
  }
  for (const csect of csects) {
    for (const { target, offset } of csect.fixups) {
      visit(target);
      // A TOC entry means nothing to the user, so the blame goes to the code that loads it.
      const entry = target.definition?.csect;
      const used = entry && isInToc(entry) ? (entry.fixups[0]?.target ?? target) : target;
      if (isMissing(used) && !(isInToc(csect) && undefinedUses.has(sourceName(used.name))))
        blame(used, describePlace(csect, offset));
    }
  }
  return { csects, imports, undefinedUses };
}

const MAX_PLACES = 3;

/** The names through which clang's code calls a library of its own, with what makes it do so. */
const ABSENT_LIBRARIES: readonly (readonly [names: RegExp, options: string])[] = [
  [/^(llvm_gc(da|ov)_|__llvm_profile_)/, "--coverage or -fprofile-..."],
  [/^__mcount$/, "-pg"],
  [/^__ubsan_/, "-fsanitize=, unless -fsanitize-trap=all goes with it"],
  [/^__kmpc_/, "-fopenmp"],
  [/^(__cxa_|_Unwind_|__xlcxx_|_Z(n[wa]|d[la]|N?K?St))/, "C++"],
];

/** Explains the undefined names that the user never wrote. */
export function explainUndefined(names: readonly string[]): string[] {
  return ABSENT_LIBRARIES.filter(([pattern]) => names.some((name) => pattern.test(name))).map(
    ([, options]) => `there is no run-time library for ${options}`,
  );
}

export function describeUndefined(name: string, places: ReadonlySet<string>): string {
  const lines = [...places].slice(0, MAX_PLACES).map((place) => `  used by ${place}`);
  if (places.size > MAX_PLACES) lines.push(`  and in ${places.size - MAX_PLACES} more places`);
  return [`undefined symbol ${name}`, ...lines].join("\n");
}
