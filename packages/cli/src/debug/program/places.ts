/** The ways in which a user names a place in the code. */
import type { Address } from "@pase/emulator";
import type { Image, Module } from "@pase/kernel";
import type { CodeFunction } from "@pase/xcoff";
import { bodyOf, symbolsOf } from "./symbols.ts";

export type Place =
  | { readonly kind: "function"; readonly name: string }
  | { readonly kind: "line"; readonly file: string; readonly line: number }
  | { readonly kind: "address"; readonly value: bigint };

/** Go's names begin with a package's whole path, of which the last part is enough. */
export function functionsNamed(image: Image, name: string): { module: Module; code: CodeFunction }[] {
  const isNamed = (code: CodeFunction): boolean =>
    !code.isStub && (code.name === name || code.name.endsWith(`/${name}`));
  return image.modules.all.flatMap((module) =>
    module.functions.functions.filter(isNamed).map((code) => ({ module, code })),
  );
}

/** The entry points of a function that the emulator supplies. */
export const builtinsNamed = (image: Image, name: string): Address[] =>
  image.builtins.code.filter((code) => code.name === name).map(({ address }) => address);

export function* functionNames(image: Image): Generator<string> {
  for (const { functions } of image.modules.all)
    for (const { name } of functions.functions) yield name.replace(/.*\//, "");
  for (const { name } of image.builtins.code) if (!name.includes(" ")) yield name;
}

/** A line that is compiled in pieces, as the head of a `for` is, counts once in each function. */
function startsOfLine(module: Module, file: string, line: number): Address[] {
  const rows = symbolsOf(module).listing.lines.startsOf(file, line);
  const starts = new Map<unknown, Address>();
  for (const { address } of rows) {
    const code = module.functions.at(address);
    const copies = code?.go ? [] : symbolsOf(module).info.functionsAt(address);
    const owner = `${code?.address ?? address} ${copies.at(-1)?.start}`;
    const isEntry = code?.address === address;
    if (!starts.has(owner)) starts.set(owner, isEntry ? bodyOf(module, code) : module.textAddress(address));
  }
  return [...starts.values()];
}

/** Where a breakpoint on the place belongs, among what the image has loaded so far. */
export function addressesOf(image: Image, place: Place): Address[] {
  const { memory, modules } = image;
  if (place.kind === "line") return modules.all.flatMap((module) => startsOfLine(module, place.file, place.line));
  if (place.kind === "address") {
    const address = memory.addressOf(place.value);
    return memory.isAccessible(address, 4, false) ? [address] : [];
  }
  const whole = functionsNamed(image, place.name);
  const inlinedIn = (module: Module): Address[] =>
    whole.some(({ code }) => code.go)
      ? []
      : symbolsOf(module)
          .info.inlinedCopiesOf(place.name)
          .map((address) => module.textAddress(address))
          .filter((address) => module.holdsCode(address));
  return [
    ...whole.map(({ module, code }) => bodyOf(module, code)),
    ...modules.all.flatMap(inlinedIn),
    ...builtinsNamed(image, place.name),
  ];
}
