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
};
