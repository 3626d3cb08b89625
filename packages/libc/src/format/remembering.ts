const REMEMBERED_FORMATS = 1024;
const LONGEST_REMEMBERED = 1024;

/** Programs use a few formats many times each, so each is parsed once. */
export function remembering<T>(parse: (format: string) => T): (format: string) => T {
  const known = new Map<string, T>();
  return (format) => {
    let parsed = known.get(format);
    if (parsed !== undefined) return parsed;
    parsed = parse(format);
    if (known.size >= REMEMBERED_FORMATS) known.clear();
    if (format.length <= LONGEST_REMEMBERED) known.set(format, parsed);
    return parsed;
  };
}
