import { reading, ToolchainError } from "@pase/toolchain";
import { XcoffFile, xcoffWidth } from "@pase/xcoff";
import { commandLine } from "../command-line.ts";
import { Listing } from "../inspect/listing.ts";
import { modulesIn, printLines, type Selection, withSelectionOptions } from "../inspect/modules.ts";

function* list([path, ...wanted]: string[], selection: Selection): Generator<string> {
  const missing = new Set(wanted);
  let separator: string[] = [];
  for (const { name, bytes } of modulesIn(path, selection).filter(({ bytes }) => xcoffWidth(bytes))) {
    const listing = reading(name, () => new Listing(new XcoffFile(bytes)));
    const found = wanted.flatMap((target) => {
      const lines = listing.of(target);
      if (lines) missing.delete(target);
      return lines ?? [];
    });
    if (wanted.length > 0 && found.length === 0) continue;
    yield* [...separator, `${name}: ${xcoffWidth(bytes)}-bit PowerPC code`];
    yield* wanted.length > 0 ? found : listing.all();
    separator = [""];
  }
  if (missing.size > 0) {
    throw new ToolchainError(
      `${path} has no code for ${[...missing].join(", ")}; \`pase inspect --functions ${path}\` lists its functions`,
    );
  }
}

export function main(args: string[]): Promise<number> {
  const command = withSelectionOptions(
    commandLine("disasm", "pase disasm ./hello main", "pase disasm ./hello 0x10000420"),
  )
    .argument("<FILE>")
    .argument("[FUNCTION|ADDRESS...]", "functions by name, or by an address within them (default: all)")
    .parse(args, { from: "user" });
  return printLines(() => list(command.args, command.opts()));
}
