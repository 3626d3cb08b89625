import { BINARY_CCSID, DEFAULT_EBCDIC_CCSID } from "@pase/ccsid";
import { InputFeed, type Thread } from "@pase/kernel";
import { createNodeHost, printableLine } from "@pase/machine";
import { firstProcess } from "../commands/run.ts";
import { complain } from "../complaints.ts";
import { createSystem, type MachineFlags, runOnHostStreams } from "../session.ts";
import type { Departure, Workbench } from "./commands/command.ts";
import { COMMANDS, parseLine } from "./commands/index.ts";
import { Breakpoints } from "./control/breakpoints.ts";
import { type Halt, Supervisor } from "./control/supervisor.ts";
import { Focus } from "./focus.ts";
import { Mistake } from "./mistake.ts";
import { functionNames, functionsNamed } from "./program/places.ts";
import { openPrompt } from "./prompt.ts";
import { say, style } from "./screen.ts";
import { showCode, showFrame } from "./views/frames.ts";

const MOST_COMPLETIONS = 200;
const QUIT: Departure = { kills: true, next: "quit" };

/** A user's dealings with one program, over any number of runs. */
export class Session implements Workbench {
  readonly breakpoints = new Breakpoints();
  readonly jobCcsid: number;
  isAtEntry = true;
  main = "main";
  readonly #flags: MachineFlags;
  readonly #command: readonly string[];
  readonly #input: Uint8Array | undefined;
  readonly #prompt = openPrompt((line) => this.#complete(line));
  #supervisor: Supervisor | undefined;
  #focus: Focus | undefined;
  #numbers = new Map<Thread, number>();
  #departure: Departure = {};
  /** The thread and the function of the last stop. */
  #lastStop: { thread: Thread; frame: string } | undefined;
  #repeated = "";

  /** @param input the program's standard input, if that is not to be the terminal */
  constructor(flags: MachineFlags, command: readonly string[], input: Uint8Array | undefined) {
    this.#flags = flags;
    this.#command = command;
    this.#input = input ?? (this.#prompt.isTerminal ? undefined : new Uint8Array());
    this.jobCcsid =
      flags.jobCcsid === undefined || flags.jobCcsid === BINARY_CCSID ? DEFAULT_EBCDIC_CCSID : flags.jobCcsid;
  }

  get isRunning(): boolean {
    return this.#focus !== undefined;
  }

  get focus(): Focus {
    if (this.#focus === undefined) throw new Mistake("The program has ended. `run` starts it again.");
    return this.#focus;
  }

  set focus(focus: Focus) {
    this.#focus = focus;
  }

  get threads(): Map<number, Thread> {
    const threads = this.#supervisor?.threads ?? [];
    for (const thread of threads) if (!this.#numbers.has(thread)) this.#numbers.set(thread, this.#numbers.size + 1);
    return new Map(threads.map((thread) => [this.#numbers.get(thread) as number, thread]));
  }

  /** Gives the exit status of the last run, or 0 if the user left while it was going on. */
  async converse(): Promise<number> {
    for (;;) {
      const status = await this.#run();
      if (this.#departure.next === "quit") return 0;
      if (this.#departure.next === "run") continue;
      // It could not be loaded, or is built in, and there was nothing to debug.
      if (this.isAtEntry) return status;
      say(`The program ended with status ${status}.`);
      if (this.#takeCommands().next === "quit") return status;
    }
  }

  async #run(): Promise<number> {
    // Ctrl-C is the debugger's. Any other signal ends it as it would any Node program, with the terminal put back.
    const interrupt = (): void => {
      if (this.#prompt.isTerminal) say("");
      supervisor.interrupt("Interrupted.");
    };
    const catchSignals = (): (() => void) => {
      process.on("SIGINT", interrupt);
      return () => process.off("SIGINT", interrupt);
    };
    const system = createSystem(this.#flags, {}, { ...createNodeHost(), catchSignals });
    const supervisor = new Supervisor(system, this.breakpoints, this.isAtEntry, (halt) => this.#onHalt(halt));
    [this.#supervisor, this.#departure, this.#numbers, this.#lastStop] = [supervisor, {}, new Map(), undefined];
    const input = this.#input;
    const body = await firstProcess(system, this.#flags, this.#command);
    return runOnHostStreams(system, this.#flags, (thread) => {
      supervisor.launch = thread.process.launch;
      if (input) {
        const feed = new InputFeed();
        feed.push(input);
        feed.end();
        thread.process.files.descriptors.set(0, feed);
      }
      return body(thread);
    });
  }

  #onHalt(halt: Halt): Departure {
    this.#focus = new Focus(halt.thread, halt.isBetweenInstructions);
    this.#attempt(() => this.#announce(halt));
    this.#departure = this.#takeCommands();
    this.#focus = undefined;
    this.isAtEntry = false;
    return this.#departure;
  }

  #announce({ thread, reasons }: Halt): void {
    const { focus, threads } = this;
    const { frame } = focus;
    const { showsInstruction, epilogue } = reasons.length === 0 ? this.#departure : ({} as Departure);
    if (this.isAtEntry && functionsNamed(focus.image, "main.main").length > 0) this.main = "main.main";
    const identity =
      frame?.side === "pase" ? `${focus.image.describe(frame.pc).replace(/\+.*/, "")} ${frame.callerStack}` : "";
    const last = this.#lastStop;
    this.#lastStop = { thread, frame: identity };
    if (last && last.thread !== thread && (threads.size > 1 || last.thread.process !== thread.process))
      say(style.dim(`[thread ${this.#numbers.get(thread)}, of ${printableLine(thread.process.name)}]`));
    say(...reasons.map(style.bold), ...(epilogue?.(focus) ?? []));
    if (frame === undefined) return;
    const code = showCode(frame, showsInstruction);
    if (reasons.length > 0 || identity !== last?.frame || code.length === 0) say(showFrame(frame, focus));
    say(...code);
  }

  #takeCommands(): Departure {
    for (;;) {
      const typed = this.#prompt.read()?.trim();
      if (typed === undefined) return QUIT;
      const line = typed || this.#repeated;
      this.#repeated = "";
      if (line === "" || line.startsWith("#")) continue;
      const departure = this.#attempt(() => {
        const { name, command, argument, format } = parseLine(line);
        if (command.repeats) this.#repeated = name;
        return command.run(this, argument, format);
      });
      if (departure) return departure;
    }
  }

  /** No failure of a command may lose the session. */
  #attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "EPIPE") process.exit(0);
      if (error instanceof Mistake) say(style.red(printableLine(error.message)));
      else complain(printableLine(`internal error: ${(error as Error).message}`), error);
      return undefined;
    }
  }

  #complete(line: string): string[] {
    const [command, ...rest] = line.trimStart().split(/\s+/);
    const names = (): Iterable<string> => {
      if (rest.length === 0 || command === "help") return Object.keys(COMMANDS);
      const { scope, image } = this.focus;
      const locals = scope.functions.flatMap(({ variables }) => variables.map(({ name }) => name));
      return /^(p|x|w|se)/.test(command) ? locals : functionNames(image);
    };
    const known = this.isRunning || rest.length === 0 ? (this.#attempt(() => [...new Set(names())]) ?? []) : [];
    return known
      .filter((name) => name.startsWith(rest.at(-1) ?? command) && name === printableLine(name))
      .sort()
      .slice(0, MOST_COMPLETIONS);
  }
}
