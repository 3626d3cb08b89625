export interface CommandEntry {
  /** What follows its name on the command line. */
  readonly usage: string;
  readonly summary: string;
  /** `main` takes the arguments after the command's name, and gives the exit status. */
  load(): Promise<{ main(args: string[]): number | Promise<number> }>;
}

export const COMMANDS: Readonly<Record<string, CommandEntry>> = {
  run: {
    usage: "[options] PROGRAM [ARGS...]",
    summary: "Run an AIX or PASE program",
    load: () => import("./run.ts"),
  },
  cc: {
    usage: "[-m32|-m64] [-shared] [-c] [-o OUT] FILES...",
    summary: "Build C into a PASE program or library, with the host's clang",
    load: () => import("./cc.ts"),
  },
  ar: {
    usage: "r|q|d|t|x|s ARCHIVE [FILES...]",
    summary: "Make, list or unpack an AIX archive",
    load: () => import("./ar.ts"),
  },
  check: {
    usage: "[options] PROGRAM",
    summary: "Say what a program needs, and what of that is missing, without running it",
    load: () => import("./check.ts"),
  },
  cl: {
    usage: "[options] COMMAND...",
    summary: "Run CL commands, in order, in one job",
    load: () => import("./cl.ts"),
  },
  term: {
    usage: "[options] [PROGRAM [ARGS...]]",
    summary: "Start the QP2TERM shell",
    load: () => import("./term.ts"),
  },
  inspect: {
    usage: "[options] FILE",
    summary: "Show the structure of a program, library, object or archive",
    load: () => import("./inspect.ts"),
  },
  disasm: {
    usage: "[options] FILE [FUNCTION|ADDRESS...]",
    summary: "Show the code of a program, library or object",
    load: () => import("./disasm.ts"),
  },
  debug: {
    usage: "[options] PROGRAM [ARGS...]",
    summary: "Run a program under the debugger",
    load: () => import("./debug.ts"),
  },
  demo: {
    usage: "[options] [NAME]",
    summary: "List or run the programs of the lessons, which need no compiler",
    load: () => import("./demo.ts"),
  },
};
