import {
  type ByteString,
  byteString,
  ExitStatus,
  type GuestThread,
  isErrno,
  NullDevice,
  O_WRONLY,
  type Task,
} from "@pase/kernel";
import {
  cConstants,
  cFunction,
  charPointer,
  cString,
  cStruct,
  cVoid,
  flagsOf,
  int,
  oneOf,
  pointerTo,
  size_t,
} from "../declare/index.ts";
import { appendStrings, emptyStrings, freeStrings } from "../pattern/string-vector.ts";
import { awaitShell, startPipedShell } from "./shell-child.ts";
import { NO_COMMANDS, WordFault } from "./word-faults.ts";

export const flagNames = cConstants({
  WRDE_APPEND: 1,
  WRDE_DOOFFS: 2,
  WRDE_NOCMD: 4,
  WRDE_REUSE: 8,
  WRDE_SHOWERR: 0x10,
  WRDE_UNDEF: 0x20,
});
export const resultNames = cConstants(WordFault);
export const wordexp_t = cStruct("wordexp_t", { we_wordc: size_t, we_wordv: pointerTo(charPointer), we_offs: size_t });

const CHUNK = 65_536;

function* readToEnd({ process: { files } }: GuestThread, fd: number): Task<ByteString> {
  for (let text = ""; ; ) {
    try {
      const chunk = yield* files.read(fd, CHUNK);
      if (chunk.length === 0) return text;
      text += byteString(chunk);
    } catch (error) {
      if (!isErrno(error, "EINTR")) throw error;
    }
  }
}

export const wordexp = cFunction(
  { words: cString, result: pointerTo(wordexp_t), flags: flagsOf(int, flagNames) },
  oneOf(int, resultNames),
  function* (thread, { words, result, flags }) {
    const has = (flag: keyof typeof flagNames.values): boolean => (flags & flagNames.values[flag]) !== 0;
    if (has("WRDE_REUSE")) freeStrings(thread, result);
    if (!has("WRDE_APPEND")) emptyStrings(thread, result, has("WRDE_DOOFFS"));
    const options = `-W${has("WRDE_UNDEF") ? "u" : ""}${has("WRDE_NOCMD") ? NO_COMMANDS : ""}`;
    try {
      const { child, end } = startPipedShell(thread, [options, "--", words], 1);
      if (!has("WRDE_SHOWERR"))
        child.files.descriptors.set(2, new NullDevice("/dev/null", child.files.statusOf(1), O_WRONLY));
      const fields = (yield* readToEnd(thread, end)).split("\0").slice(0, -1);
      thread.process.files.close(end);
      const status = yield* awaitShell(thread, child.pid);
      if (status.kind === "killed" || status.code === ExitStatus.notFound) return WordFault.WRDE_NOSPACE;
      if (status.code === 0) appendStrings(thread, result, fields);
      return status.code;
    } catch (error) {
      if (isErrno(error)) return WordFault.WRDE_NOSPACE;
      throw error;
    }
  },
  { note: "The numbers of its flags and results are the project's choice." },
);

export const wordfree = cFunction({ result: pointerTo(wordexp_t) }, cVoid, (thread, { result }) =>
  freeStrings(thread, result),
);
