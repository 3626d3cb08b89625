import { cc, linkerOptionNames } from "@pase/toolchain";
import { UserCache } from "../launcher/user-cache.ts";

/** A compiler's command line has its own grammar, so the parser is loaded only to print the help. */
async function showHelp(): Promise<never> {
  const { commandLine } = await import("../command-line.ts");
  return commandLine(
    "cc",
    "pase cc -O2 -g hello.c -o hello",
    "pase cc -m32 -shared greet.c -o libgreet.so",
    'make CC="pase cc"',
  )
    .configureHelp({ visibleOptions: () => [] })
    .addHelpText(
      "afterAll",
      `
Options:
  -m32, -m64        the width of pointers (default: 64)
  -c                compile to objects, and do not link
  -shared           make a shared library
  -o OUT            name the output (default: a.out)
  -L DIR, -l NAME   link with libNAME.so or libNAME.a from DIR
  -Wl,OPTION        an option of the linker, such as -bE:FILE or -bmaxdata:N

Other options (-O, -g, -D, -I, -w, -std=, -mcpu= ...) go to clang, which PASE_CLANG may name.
docs/cc.md lists the linker's.`,
    )
    .help();
}

export async function main(args: string[]): Promise<number> {
  if (args.includes("--help") || args[0] === "-h") return showHelp();
  const kept = new UserCache("support");
  const status = cc(args, {
    cache: { get: (key) => kept.read(key), set: (key, object) => kept.writeAtExit(key, () => object) },
  });
  if (status !== 0) {
    // clang suggests its own options, and a letter with a value joined to it may spell anything.
    const words = args.flatMap((arg) =>
      arg.startsWith("-Wl,") ? arg.split(",").slice(1) : /^-[DUILloWfm]/.test(arg) ? [] : arg,
    );
    (await import("../spelling.ts")).suggestOptions("cc", words, ["--help", ...linkerOptionNames()]);
  }
  return status;
}
