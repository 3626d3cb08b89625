/** The termcap functions, which line editors and pagers import from libcurses. */
import { type Image, isErrno, type Local, type Task } from "@pase/kernel";
import {
  cFunction,
  char,
  charArray,
  charPointer,
  cStatic,
  cString,
  cVariable,
  functionPointer,
  int,
  optionalString,
  pointerTo,
  short,
  writeString,
} from "../declare/index.ts";
import { constantString } from "../locale/current.ts";
import { environmentValue } from "../stdlib/environment-list.ts";
import { withParameters } from "./parameters.ts";
import { type Description, readDescription } from "./terminfo.ts";

const FOLDERS = ["/usr/share/lib/terminfo", "/QOpenSys/pkgs/share/terminfo", "/usr/share/terminfo", "/lib/terminfo"];

const TERMINAL: Local<Image, { description?: Description }> = { create: () => ({}), fork: (state) => ({ ...state }) };

export const BC = cVariable("BC", charPointer);
export const UP = cVariable("UP", charPointer);
export const PC = cVariable("PC", char);
export const ospeed = cVariable("ospeed", short);

function descriptionAt({ process }: Image, path: string): Description | undefined {
  try {
    return readDescription(process.files.readFile(path));
  } catch (error) {
    if (isErrno(error)) return undefined;
    throw error;
  }
}

export const tgetent = cFunction(
  { buffer: charPointer, name: optionalString },
  int,
  ({ image }, { name = environmentValue(image, "TERM") ?? "" }) => {
    const terminal = image.local(TERMINAL);
    terminal.description = undefined;
    // On hosts whose file names ignore case, the folder is the first letter's code.
    for (const folder of [environmentValue(image, "TERMINFO") ?? [], FOLDERS].flat()) {
      for (const initial of [name[0], name.charCodeAt(0).toString(16)]) {
        terminal.description ??= descriptionAt(image, `${folder}/${initial}/${name}`);
      }
    }
    return terminal.description ? 1 : 0;
  },
  { note: "It reads the terminfo files that the guest can see: those in TERMINFO, then in the usual folders." },
);

export const tgetflag = cFunction(
  { name: cString },
  int,
  ({ image }, { name }) => image.local(TERMINAL).description?.flags.get(name) ?? 0,
);

export const tgetnum = cFunction(
  { name: cString },
  int,
  ({ image }, { name }) => image.local(TERMINAL).description?.numbers.get(name) ?? -1,
);

export const tgetstr = cFunction(
  { name: cString, area: pointerTo(charPointer) },
  charPointer,
  ({ image, memory }, { name, area }) => {
    const text = image.local(TERMINAL).description?.strings.get(name);
    if (text === undefined) return 0;
    const copy = area && memory.pointer(area);
    if (copy === 0) return constantString(image, text);
    writeString(memory, copy, text);
    memory.setPointer(area, copy + text.length + 1);
    return copy;
  },
);

const motion = cStatic(charArray(256));

export const tgoto = cFunction(
  { capability: optionalString, column: int, row: int },
  charPointer,
  ({ image }, { capability, column, row }) => {
    if (capability === undefined) return 0;
    motion.set(image, withParameters(capability, [row, column]));
    return motion.address(image);
  },
);

const put = functionPointer({ byte: int }, int);

export const tputs = cFunction(
  { text: optionalString, lines: int, put },
  int,
  function* (thread, args): Task<number> {
    if (args.text === undefined) return -1;
    for (const byte of args.text.replace(/\$<[\d.*/]+>/g, ""))
      yield* put.call(thread, args.put, { byte: byte.charCodeAt(0) });
    return 0;
  },
  { note: "It leaves delays out, since no terminal of a host needs them." },
);
