/** Sorts a C compiler's command line into what is for clang and what is for the linker. */
import { extname } from "node:path";
import type { Width } from "@pase/xcoff";
import { ToolchainError } from "../toolchain-error.ts";

/** The linker's inputs and options, in the order given. */
export type LinkItem =
  | { kind: "source"; path: string; language: string | undefined }
  | { kind: "file"; path: string }
  | { kind: "option"; text: string };

export interface CommandLine {
  width: Width;
  output: string | undefined;
  /** False under -c, -S, -E and their kin, which leave the whole job to clang. */
  links: boolean;
  compilerFlags: string[];
  items: LinkItem[];
}

const WIDTH_FLAG = /^-(?:m|maix|q)(32|64)$/;
const STOPS_BEFORE_LINKING = ["-c", "-S", "-E", "-M", "-MM", "-fsyntax-only"];
/** clang's options whose value may be the next argument. */
const TAKES_VALUE =
  /^(-[DUI]|-M[FTQJ]|-include|-imacros|-isystem|-iquote|-idirafter|-isysroot|--sysroot|-target|-X(clang|preprocessor|assembler)|-mllvm|--param)$/;
/** Options for the linker that a compiler accepts without `-Wl,`. */
const FOR_LINKER = /^(-[lL].+|-b.+|-shared|-static|-s|-r|-G|-rdynamic|-nostdlib|-nodefaultlibs|-nostartfiles)$/;
const FOR_LINKER_WITH_VALUE = ["-l", "-L", "-e", "-u", "-z"];
/** All XCOFF code is position-independent, and the linker reads only machine code. */
const WITHOUT_EFFECT = /^(-pie|-no-pie|-f(no-)?(pic|PIC|pie|PIE)|-flto(=.*)?|-(static|shared)-libgcc|-mminimal-toc)$/;
const SOURCE_EXTENSIONS = [".c", ".i", ".h", ".cc", ".cpp", ".cxx", ".C"];
const ASSEMBLY_EXTENSIONS = [".s", ".S"];

export function parseCommandLine(args: readonly string[]): CommandLine {
  const command: CommandLine = { width: 64, output: undefined, links: true, compilerFlags: [], items: [] };
  const forLinker = (...texts: string[]): void => {
    for (const text of texts) command.items.push({ kind: "option", text });
  };
  let language: string | undefined;
  for (let index = 0; index < args.length; index++) {
    const arg = args[index];
    const next = (): string => {
      if (++index === args.length) throw new ToolchainError(`${arg} needs a value after it`);
      return args[index];
    };
    const width = WIDTH_FLAG.exec(arg)?.[1];
    if (width) command.width = Number(width) as Width;
    else if (arg === "-" || !arg.startsWith("-")) command.items.push(classifyFile(arg, language));
    else if (/^--?save-temps/.test(arg))
      throw new ToolchainError(`${arg} needs an assembler, and clang has none for AIX; use -E or -S`);
    else if (arg.startsWith("-o")) command.output = arg.slice(2) || next();
    else if (arg.startsWith("-x")) language = (arg.slice(2) || next()).replace(/^none$/, "") || undefined;
    else if (arg.startsWith("-Wl,")) forLinker(...arg.split(",").slice(1));
    else if (arg === "-Xlinker") forLinker(next());
    else if (FOR_LINKER_WITH_VALUE.includes(arg)) forLinker(arg, next());
    else if (FOR_LINKER.test(arg)) forLinker(arg);
    else if (TAKES_VALUE.test(arg)) command.compilerFlags.push(arg, next());
    else if (!WITHOUT_EFFECT.test(arg)) command.compilerFlags.push(arg);
    if (STOPS_BEFORE_LINKING.includes(arg)) command.links = false;
  }
  return command;
}

function classifyFile(path: string, language: string | undefined): LinkItem {
  const extension = extname(path);
  if (language === undefined && ASSEMBLY_EXTENSIONS.includes(extension)) {
    throw new ToolchainError(
      `cannot assemble ${path}: clang has no assembler for AIX source files; use __asm__ in a C file`,
    );
  }
  const isSource = language !== undefined || path === "-" || SOURCE_EXTENSIONS.includes(extension);
  return isSource ? { kind: "source", path, language } : { kind: "file", path };
}

const MAX_RESPONSE_FILES = 1000;

/** Replaces each `@FILE` by the words in that file, which may be quoted. */
export function expandResponseFiles(args: readonly string[], read: (path: string) => string): string[] {
  let files = 0;
  const expand = (arg: string): string[] => {
    if (!arg.startsWith("@")) return [arg];
    if (++files > MAX_RESPONSE_FILES) throw new ToolchainError(`${arg} seems to include itself`);
    const words = read(arg.slice(1)).match(/(?:"[^"]*"|'[^']*'|\\.|\S)+/g) ?? [];
    return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'|\\(.)/g, "$1$2$3")).flatMap(expand);
  };
  return args.flatMap(expand);
}
