import type { ByteString, Task } from "@pase/kernel";
import { settled, Wildcard } from "@pase/libc";
import { Failure } from "../failure.ts";
import { type Invocation, parseCount, type Utility } from "../invocation.ts";
import { isNewer } from "./conditions.ts";
import { TYPE_LETTERS } from "./listing.ts";
import { lastComponent } from "./paths.ts";
import { inBatches, runProgram } from "./running.ts";
import { type Visit, walk } from "./walking.ts";

type Test = (visit: Visit) => boolean | Task<boolean>;

const MAX_NESTING = 100;
const DAY = 86_400_000;
const BLOCK = 512;

/** `5`, `+5` or `-5`. */
function parseBound(text: ByteString): (value: number) => boolean {
  const bound = parseCount(text.replace(/^[-+]/, ""));
  return (value) => Math.sign(value - bound) === (text[0] === "+" ? 1 : text[0] === "-" ? -1 : 0);
}

const asciiLower = (text: ByteString): ByteString => text.replace(/[A-Z]+/g, (upper) => upper.toLowerCase());

/** One run: its expression, and what that has asked of the walk. */
class Search {
  readonly #call: Invocation;
  readonly #gathered: { command: ByteString[]; paths: ByteString[] }[] = [];
  #depths = { least: 0, most: Infinity };
  #hasAction = false;
  #leavesFirst = false;
  #isPruned = false;

  constructor(call: Invocation) {
    this.#call = call;
  }

  *run(): Task<number> {
    const call = this.#call;
    const starts = call.args.splice(
      0,
      [...call.args, "!"].findIndex((word) => /^(-|[!(]$)/.test(word)),
    );
    const test = call.args.length > 0 ? this.#alternatives(0) : () => true;
    if (call.args.length > 0) throw new Failure(`${call.args[0]}: unexpected argument`, 1);
    const consider = (visit: Visit): Task<string> => this.#consider(visit, test);
    const bounded = ({ depth }: Visit): unknown => depth >= this.#depths.most && "prune";
    for (const start of starts.length > 0 ? starts : ["."]) {
      yield* walk(call, start, {
        enter: (visit) => (this.#leavesFirst && !bounded(visit) ? undefined : consider(visit)),
        leave: (visit) => this.#leavesFirst && consider(visit),
      });
    }
    let hasFailed = false;
    for (const { command, paths } of this.#gathered) {
      for (const batch of inBatches(paths))
        if ((yield* runProgram(call, [...command, ...batch])) !== 0) hasFailed = true;
    }
    return Number(hasFailed || call.hasComplained);
  }

  *#consider(visit: Visit, test: Test): Task<"prune" | "descend"> {
    this.#isPruned = visit.depth >= this.#depths.most;
    if (visit.depth >= this.#depths.least && (yield* settled(test(visit))) && !this.#hasAction)
      yield* this.#call.printLines([visit.path]);
    return this.#isPruned ? "prune" : "descend";
  }

  #takes(...words: string[]): boolean {
    return words.includes(this.#call.args[0]) && this.#call.args.shift() !== undefined;
  }

  #next(after: ByteString): ByteString {
    const word = this.#call.args.shift();
    if (word === undefined) throw new Failure(`an argument is missing after ${after}`, 1);
    return word;
  }

  /** Tries each in turn, until one gives `decisive`. */
  #chain(tests: Test[], decisive: boolean): Test {
    return function* (visit) {
      for (const test of tests) if ((yield* settled(test(visit))) === decisive) return decisive;
      return !decisive;
    };
  }

  #alternatives(depth: number): Test {
    const alternatives: Test[] = [];
    do {
      const conditions = [this.#primary(depth)];
      while (this.#takes("-a") || !["-o", ")", undefined].includes(this.#call.args[0]))
        conditions.push(this.#primary(depth));
      alternatives.push(this.#chain(conditions, false));
    } while (this.#takes("-o"));
    return this.#chain(alternatives, true);
  }

  #primary(depth: number): Test {
    if (depth > MAX_NESTING) throw new Failure(`more than ${MAX_NESTING} levels of nesting`, 1);
    const word = this.#next("an operator");
    if (word !== "!" && word !== "(") return this.#condition(word) ?? this.#action(word) ?? this.#setting(word);
    const inner = word === "!" ? this.#primary(depth + 1) : this.#alternatives(depth + 1);
    if (word === "(" && !this.#takes(")")) throw new Failure("a closing ) is missing", 1);
    return function* (visit) {
      return (yield* settled(inner(visit))) === (word === "(");
    };
  }

  #condition(word: ByteString): Test | undefined {
    const { files, thread } = this.#call;
    if (!/^-(i?name|path|type|newer|size|mtime)$/.test(word)) return undefined;
    const operand = this.#next(word);
    if (word === "-type") return ({ status }) => TYPE_LETTERS[status.type].replace("-", "f") === operand;
    if (word === "-newer") return ({ path }) => isNewer(path, operand, files);
    if (word === "-size" || word === "-mtime") {
      const [isWithin, now] = [parseBound(operand.replace(/c$/, "")), thread.kernel.clock.realtime()];
      if (word === "-size")
        return ({ status }) => isWithin(operand.endsWith("c") ? status.size : Math.ceil(status.size / BLOCK));
      return ({ status }) => isWithin(Math.trunc((now - Number(status.modified / 1_000_000n)) / DAY));
    }
    const fold = word === "-iname" ? asciiLower : String;
    const wildcard = new Wildcard(fold(operand));
    return ({ path }) => wildcard.matches(fold(word === "-path" ? path : lastComponent(path)));
  }

  #action(word: ByteString): Test | undefined {
    const call = this.#call;
    if (word !== "-print" && word !== "-print0" && word !== "-exec") return undefined;
    this.#hasAction = true;
    const command: ByteString[] = [];
    while (word === "-exec" && (command.length === 0 || !this.#takes(";"))) {
      command.push(this.#next("-exec, which ends with ; or {} +"));
      if (command.length === 1 || command.at(-1) !== "{}" || !this.#takes("+")) continue;
      const paths: ByteString[] = [];
      this.#gathered.push({ command: command.slice(0, -1), paths });
      return ({ path }) => paths.push(path) > 0;
    }
    return function* ({ path }) {
      if (word === "-exec")
        return (
          (yield* runProgram(
            call,
            command.map((each) => each.split("{}").join(path)),
          )) === 0
        );
      yield* call.print(path + (word === "-print" ? "\n" : "\0"));
      return true;
    };
  }

  #setting(word: ByteString): Test {
    if (word === "-depth") this.#leavesFirst = true;
    else if (word === "-maxdepth") this.#depths.most = parseCount(this.#next(word));
    else if (word === "-mindepth") this.#depths.least = parseCount(this.#next(word));
    else if (word !== "-prune") throw new Failure(`${word}: unknown test`, 1);
    return () => {
      this.#isPruned ||= word === "-prune";
      return true;
    };
  }
}

export const find: Utility = (call) => new Search(call).run();
