/** Turns the linker's options, in the spellings of both AIX's ld and GNU's, into inputs and settings. */
import { basename, dirname, join, resolve } from "node:path";
import type { Width } from "@pase/xcoff";
import { isFile, readInput, readText } from "../files.ts";
import { holdsSharedObject } from "../linker/inputs.ts";
import { defaultLinkOptions, type LinkInput, type LinkOptions } from "../linker/options.ts";
import { parseSymbolList } from "../linker/symbol-lists.ts";
import { parseVersionScript } from "../linker/version-script.ts";
import { ToolchainError } from "../toolchain-error.ts";

/** Every one of these is part of the system's import file. */
const SYSTEM_LIBRARIES = [
  "c",
  "c_r",
  "m",
  "pthread",
  "pthreads",
  "termcap",
  "dl",
  "rt",
  "rtl",
  "iconv",
  "bsd",
  "crypt",
  "db400",
  "util",
  "atomic",
  "gcc",
  "gcc_s",
];

/** Options that ask for what the linker always does, or for what XCOFF has no place for. */
const WITHOUT_EFFECT =
  /^(-b(bigtoc|cdtors(:.*)?|noipath|ipath|32|64|noquiet|quiet|halt:.*|p[TD]:.*|symbolic|nosymbolic|noexpall|nortl|rtllib|nortllib|noentry|dbg:.*|(no)?textro|nolibpath|autoexp)|-[HT]\d+|--?(no-)?(fatal-warnings|undefined-version|relax)|--?(no-)?as-needed|--?(start|end)-group|-[()xX]|--?discard-(all|locals)|-O\d|-Bsymbolic(-functions)?|--?(build-id|hash-style|sort-common|warn-common)(=.*)?|--?(en|dis)able-new-dtags|-nostartfiles)$/;

/** IBM's lists of what PASE adds to AIX's libraries, all of which the linker knows already. */
const SYSTEM_EXPORTS = /(^|\/)(as400_libc|libdb400)\.exp$/;

type Handler = (plan: LinkPlan, value: string) => void;

const set =
  (changes: Partial<LinkOptions>): Handler =>
  (plan) => {
    Object.assign(plan.options, changes);
  };

/** A name that ends in `:` or `=` takes a value: joined to it, or for `=` also as the next argument. */
// biome-ignore format: a table
const OPTIONS: readonly (readonly [names: string, handler: Handler])[] = [
  ["-shared -bM:SRE",                              set({ shared: true })],
  ["-G",                                           set({ shared: true, allowUndefined: true, runtimeLinking: true })],
  ["-brtl",                                        set({ runtimeLinking: true })],
  ["-berok -allow-shlib-undefined",                set({ allowUndefined: true })],
  ["-bernotok -no-undefined",                      set({ allowUndefined: false })],
  ["-bexpall -bexpfull -rdynamic -E -export-dynamic", set({ exportAll: true })],
  ["-bgc -gc-sections",                            set({ collectGarbage: true })],
  ["-bnogc -no-gc-sections",                       set({ collectGarbage: false })],
  ["-s -strip-all",                                set({ strip: true })],
  ["-e= -entry=",                                  (plan, entry) => set({ entry })(plan, entry)],
  ["-u= -undefined=",                              (plan, name) => plan.options.keep.push(name)],
  ["-wrap=",                                       (plan, name) => plan.options.wrapped.push(name)],
  ["-bE: -bexport:",                               (plan, path) => plan.addExports(path)],
  ["-version-script=",                             (plan, path) => plan.addVersionScript(path)],
  ["-bI: -bimport:",                               (plan, path) => SYSTEM_EXPORTS.test(path) || plan.addFile(path, "import list")],
  ["-binitfini:",                                  (plan, value) => plan.addInitializer(value)],
  ["-bmaxdata: -bD:",                              (plan, size) => set({ maxData: plan.size(size) })(plan, size)],
  ["-bmaxstack: -bS:",                             (plan, size) => set({ maxStack: plan.size(size) })(plan, size)],
  ["-blibpath:",                                   (plan, path) => { plan.fixedLibraryPath = path.split(":"); }],
  ["-rpath= -R=",                                  (plan, path) => plan.runPath.push(...path.split(":"))],
  ["-L=",                                          (plan, folder) => plan.folders.push(folder)],
  ["-l=",                                          (plan, name) => plan.addLibrary(name)],
  ["-static -bstatic -Bstatic",                    (plan) => { plan.extensions = [".a"]; }],
  ["-bdynamic -bshared -Bdynamic",                 (plan) => { plan.extensions = [".so", ".a"]; }],
  ["-whole-archive",                               (plan) => { plan.wholeArchives = true; }],
  ["-no-whole-archive",                            (plan) => { plan.wholeArchives = false; }],
  ["-nostdlib -nodefaultlibs",                     (plan) => { plan.usesSystem = false; }],
  // An XCOFF library is known by the name of its file.
  ["-soname= -h= -z= -rpath-link=",                () => {}],
];

export const linkerOptionNames = (): string[] =>
  OPTIONS.flatMap(([names]) => names.replaceAll(/[:=]\S*/g, "").split(" "));

export class LinkPlan {
  readonly options: LinkOptions;
  readonly folders: string[] = [];
  readonly runPath: string[] = [];
  fixedLibraryPath: string[] | undefined;
  extensions = [".so", ".a"];
  wholeArchives = false;
  usesSystem = true;
  /** Libraries are looked for last, since -L applies to the options before it too. */
  readonly #inputs: (() => LinkInput[])[] = [];
  readonly #libraryFolders: string[] = [];
  readonly #cwd: string;
  #waiting: { option: string; handler: Handler } | undefined;

  constructor(width: Width, cwd: string) {
    this.options = defaultLinkOptions(width);
    this.#cwd = cwd;
  }

  /** Takes the next word that is meant for the linker. */
  addArgument(word: string): void {
    const waiting = this.#waiting;
    this.#waiting = undefined;
    if (waiting) waiting.handler(this, word);
    else if (!word.startsWith("-")) this.addFile(word);
    else if (!WITHOUT_EFFECT.test(word)) this.#addOption(word);
  }

  addObject(name: string, compile: () => Uint8Array): void {
    this.#inputs.push(() => [{ name, libraryName: name, bytes: compile() }]);
  }

  addFile(path: string, treatAs: LinkInput["treatAs"] = this.#archiveTreatment()): void {
    this.#inputs.push(() => [this.#read(path, treatAs)]);
  }

  addLibrary(name: string): void {
    const files = name.startsWith(":") ? [name.slice(1)] : this.extensions.map((extension) => `lib${name}${extension}`);
    const treatAs = this.#archiveTreatment();
    this.#inputs.push(() => {
      const candidates = this.folders.flatMap((folder) => files.map((file) => join(folder, file)));
      const path = candidates.find((candidate) => isFile(resolve(this.#cwd, candidate)));
      if (path !== undefined) return [this.#read(path, treatAs)];
      if (SYSTEM_LIBRARIES.includes(name)) return [];
      const where =
        this.folders.length > 0
          ? `there is no ${files.join(" or ")} in ${this.folders.join(", ")}`
          : "name its folder with -L";
      throw new ToolchainError(`cannot find the library -l${name}: ${where}`);
    });
  }

  addExports(path: string): void {
    const names = parseSymbolList(readInput(resolve(this.#cwd, path), path), this.options.width).map(
      ({ name }) => name,
    );
    this.options.exports = [...(this.options.exports ?? []), ...names];
  }

  addVersionScript(path: string): void {
    this.options.hides = parseVersionScript(readText(this.#cwd, path), path);
  }

  addInitializer(value: string): void {
    const [init, fini, priority = ""] = value.split(":");
    if (!/^(-?\d+)?$/.test(priority)) throw new ToolchainError(`the priority in -binitfini:${value} is not a number`);
    this.options.initializers.push({ init: init || undefined, fini: fini || undefined, priority: Number(priority) });
  }

  size(text: string): number {
    const size = Number(text.replace(/\/dsa$/, ""));
    if (Number.isInteger(size) && size >= 0 && size < 2 ** (this.options.width === 32 ? 32 : 63)) return size;
    throw new ToolchainError(`${text} is not a size that a ${this.options.width}-bit program can ask for`);
  }

  /** Compiles and reads the inputs, and completes the options. */
  gatherInputs(): LinkInput[] {
    if (this.#waiting) throw new ToolchainError(`${this.#waiting.option} needs a value after it`);
    const inputs = this.#inputs.flatMap((gather) => gather());
    // AIX records folders as they were given. The absolute forms let the program run from anywhere too.
    const found = [...this.#libraryFolders, ...this.#libraryFolders.map((folder) => resolve(this.#cwd, folder))];
    this.options.libraryPath = this.fixedLibraryPath ?? [
      ...new Set([...this.runPath, ...found, ...this.options.libraryPath]),
    ];
    return inputs;
  }

  #addOption(word: string): void {
    const option = word.replace(/^--/, "-");
    const spellings = OPTIONS.flatMap(([names, handler]) => names.split(" ").map((name) => ({ name, handler })));
    const exact = spellings.find(({ name }) => name === option || name === `${option}=`);
    if (exact?.name.endsWith("=")) {
      this.#waiting = { option: word, handler: exact.handler };
      return;
    }
    for (const { name, handler } of exact ? [exact] : spellings) {
      // A one-letter option is joined to its value directly, as in -lm.
      const prefix = /^-.=$/.test(name) && word === option ? name.slice(0, -1) : name;
      if (exact || (/[:=]$/.test(name) && option.startsWith(prefix))) {
        handler(this, option.slice(prefix.length));
        return;
      }
    }
    throw new ToolchainError(`the linker has no option ${word}; docs/cc.md lists those that it has`);
  }

  #archiveTreatment(): LinkInput["treatAs"] {
    return this.wholeArchives ? "whole archive" : undefined;
  }

  #read(path: string, treatAs: LinkInput["treatAs"]): LinkInput {
    const input = {
      name: path,
      libraryName: basename(path),
      bytes: readInput(resolve(this.#cwd, path), path),
      treatAs,
    };
    if (holdsSharedObject(input)) this.#libraryFolders.push(dirname(path));
    return input;
  }
}
