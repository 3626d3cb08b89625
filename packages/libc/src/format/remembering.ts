const REMEMBERED_FORMATS = 1024;
const LONGEST_REMEMBERED = 1024;

/** Programs use a few formats many times each, so each is parsed once. */
export function remembering<T>(
  parse: (format: string) => T,
  most = REMEMBERED_FORMATS,
  longest = LONGEST_REMEMBERED,
): (format: string) => T {
  const known = new Map<string, T>();
  return (format) => {
    let parsed = known.get(format);
    if (parsed !== undefined) return parsed;
    parsed = parse(format);
    if (known.size >= most) known.clear();
    if (format.length <= longest) known.set(format, parsed);
    return parsed;
  };
}
