import type { Address } from "@pase/emulator";
import type { ByteString, GuestThread, Image, Task } from "@pase/kernel";
import {
  cFunction,
  charPointer,
  constPointerTo,
  cStatic,
  cString,
  cVariable,
  int,
  pointerTo,
  readString,
  stringList,
} from "../declare/index.ts";
import { writeError } from "../stdio/writing.ts";

const startsAtOne = { initialize: ({ memory }: Image, address: Address) => memory.setU32(address, 1) };

export const optarg = cVariable("optarg", charPointer);
export const optind = cVariable("optind", int, startsAtOne);
export const opterr = cVariable("opterr", int, startsAtOne);
export const optopt = cVariable("optopt", int);

/** The next letter of a group such as `-abc`, and the argument that it is in. */
const nextLetter = cStatic(charPointer);
const currentGroup = cStatic(charPointer);

const DONE = -1;
const [QUESTION_MARK, COLON] = [..."?:"].map((character) => character.charCodeAt(0));

function* complain(thread: GuestThread, argv: Address, letters: ByteString, complaint: string): Task<void> {
  if (letters.startsWith(":") || opterr.get(thread.image) === 0) return;
  yield* writeError(thread, `${readString(thread.memory, thread.memory.pointer(argv))}: ${complaint}\n`);
}

export const getopt = cFunction(
  { argc: int, argv: constPointerTo(charPointer), letters: cString },
  int,
  function* (thread, { argc, argv, letters }) {
    const { image, memory } = thread;
    const argumentAt = (index: number): Address =>
      index < argc ? memory.pointer(argv + index * memory.pointerSize) : 0;
    const index = Math.max(optind.get(image), 1);
    const word = argumentAt(index);
    const continues = optind.get(image) > 0 && word !== 0 && currentGroup.get(image) === word;
    optind.set(image, index);
    optarg.set(image, 0);
    currentGroup.set(image, 0);
    if (!continues) {
      const start = readString(memory, word, 3);
      if (start === "--") optind.set(image, index + 1);
      if (start[0] !== "-" || start === "-" || start === "--") return DONE;
    }

    const at = continues ? nextLetter.get(image) : word + 1;
    const code = memory.u8(at);
    const letter = String.fromCharCode(code);
    const place = code === COLON ? -1 : letters.indexOf(letter);
    const takesValue = place >= 0 && letters[place + 1] === ":";
    const isLast = memory.u8(at + 1) === 0;
    if (isLast || takesValue) optind.set(image, index + 1);
    else currentGroup.set(image, word);
    nextLetter.set(image, at + 1);
    optopt.set(image, code);

    if (place < 0) {
      yield* complain(thread, argv, letters, `invalid option -- '${letter}'`);
      return QUESTION_MARK;
    }
    if (!takesValue) return code;
    if (!isLast) optarg.set(image, at + 1);
    else if (letters[place + 2] === ":") return code;
    else if (argumentAt(index + 1) !== 0) {
      optarg.set(image, argumentAt(index + 1));
      optind.set(image, index + 2);
    } else {
      yield* complain(thread, argv, letters, `option requires an argument -- '${letter}'`);
      return letters.startsWith(":") ? COLON : QUESTION_MARK;
    }
    return code;
  },
);

export const getsubopt = cFunction(
  { rest: pointerTo(charPointer), names: stringList, value: pointerTo(charPointer) },
  int,
  ({ memory }, { rest, names, value }) => {
    const start = memory.pointer(rest);
    const [option, more] = readString(memory, start).split(",", 2);
    const [name] = option.split("=", 1);
    const index = names.indexOf(name);
    if (more !== undefined) memory.setU8(start + option.length, 0);
    memory.setPointer(rest, start + option.length + (more === undefined ? 0 : 1));
    memory.setPointer(value, index < 0 ? start : name === option ? 0 : start + name.length + 1);
    return index;
  },
  { header: "stdlib.h" },
);
