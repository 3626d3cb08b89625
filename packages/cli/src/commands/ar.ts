import { ar } from "@pase/toolchain";
import { commandLine } from "../command-line.ts";
import { suggestOptions } from "../spelling.ts";

export function main(args: string[]): number {
  if (!args.includes("--help") && args[0] !== "-h") {
    const status = ar(args);
    if (status !== 0) suggestOptions("ar", args, ["--help", "-X32_64"]);
    return status;
  }
  return commandLine("ar", "pase ar rc libgreet.a greet.o", "pase ar -X64 x libz.a libz.so.1")
    .configureHelp({ visibleOptions: () => [] })
    .addHelpText(
      "afterAll",
      `
Operations:
  r   add files, replacing members of the same name and width
  q   add files at the end
  d   delete members
  t   list members
  x   extract members
  s   write the index again

-X32 or -X64 confines d, t and x to members of that width. The modifiers c, s, u, v and D change nothing.`,
    )
    .help();
}
