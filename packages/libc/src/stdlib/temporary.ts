import type { Address } from "@pase/emulator";
import {
  type ByteString,
  ErrnoError,
  type GuestThread,
  isErrno,
  O_CREAT,
  O_EXCL,
  O_RDWR,
  type Task,
} from "@pase/kernel";
import {
  cFunction,
  charArray,
  charPointer,
  cStatic,
  cString,
  int,
  optionalString,
  orErrno,
  readString,
  setsErrno,
  writeString,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { filePointer, stdioConstants } from "../stdio/file.ts";
import { openStream } from "../stdio/opening.ts";
import { environmentValue } from "./environment-list.ts";

const LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
const BLANKS = "XXXXXX";
const ATTEMPTS = 1000;
const IN_STDIO = { header: "stdio.h" };

/** A name that nothing has: `template` with random letters for the X's that end it. */
function unusedName({ kernel, process }: GuestThread, template: ByteString): ByteString {
  if (!template.endsWith(BLANKS)) throw new ErrnoError("EINVAL");
  const noise = new Uint8Array(BLANKS.length);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    kernel.random(noise);
    const name =
      template.slice(0, -BLANKS.length) + Array.from(noise, (byte) => LETTERS[byte % LETTERS.length]).join("");
    try {
      process.files.status(name, { follow: false });
    } catch (error) {
      if (isErrno(error, "ENOENT")) return name;
      throw error;
    }
  }
  throw new ErrnoError("EEXIST");
}

function fillTemplate(thread: GuestThread, template: Address): ByteString {
  const name = unusedName(thread, readString(thread.memory, template));
  writeString(thread.memory, template, name);
  return name;
}

function createPrivate({ process }: GuestThread, name: ByteString): Task<number> {
  return process.files.open(name, O_RDWR | O_CREAT | O_EXCL, 0o600);
}

export const mkstemp = cFunction({ template: charPointer }, setsErrno(int), (thread, { template }) =>
  createPrivate(thread, fillTemplate(thread, template)),
);

export const mkdtemp = cFunction({ template: charPointer }, setsErrno(charPointer), (thread, { template }) => {
  thread.process.files.makeDirectory(fillTemplate(thread, template), 0o700);
  return template;
});

export const mktemp = cFunction({ template: charPointer }, charPointer, (thread, { template }) => {
  try {
    fillTemplate(thread, template);
  } catch (error) {
    if (!isErrno(error)) throw error;
    thread.errno = error.errno;
    thread.memory.setU8(template, 0);
  }
  return template;
});

/** A name in the first of TMPDIR, `directory` and /tmp that exists. */
function nameInTemporaryDirectory(
  thread: GuestThread,
  directory: ByteString | undefined,
  prefix: ByteString,
): ByteString {
  const choices = [environmentValue(thread.image, "TMPDIR"), directory];
  const chosen = choices.find((choice) => choice && thread.process.files.exists(choice)) ?? "/tmp";
  return unusedName(thread, `${chosen}${chosen.endsWith("/") ? "" : "/"}${prefix}${BLANKS}`);
}

export const tmpfile = cFunction(
  {},
  setsErrno(filePointer),
  function* (thread) {
    const name = nameInTemporaryDirectory(thread, undefined, "tmp");
    const fd = yield* createPrivate(thread, name);
    thread.process.files.unlink(name);
    return openStream(thread, fd, "w+");
  },
  IN_STDIO,
);

const lastName = cStatic(charArray(stdioConstants.values.L_tmpnam));

export const tmpnam = cFunction(
  { buffer: charPointer },
  setsErrno(charPointer),
  (thread, { buffer }) => {
    const result = buffer || lastName.address(thread.image);
    writeString(thread.memory, result, unusedName(thread, `/tmp/tmp${BLANKS}`));
    return result;
  },
  IN_STDIO,
);

const LONGEST_PREFIX = 5;

export const tempnam = cFunction(
  { directory: optionalString, prefix: cString },
  setsErrno(charPointer),
  (thread, { directory, prefix }) =>
    heapOf(thread.image).allocateString(nameInTemporaryDirectory(thread, directory, prefix.slice(0, LONGEST_PREFIX))),
  IN_STDIO,
);

export const mkstemp64 = mkstemp;
export const tmpfile64 = tmpfile;

export const remove = cFunction(
  { path: cString },
  orErrno(int),
  ({ process: { files } }, { path }) => {
    if (files.status(path, { follow: false }).type === "directory") files.removeDirectory(path);
    else files.unlink(path);
    return 0;
  },
  IN_STDIO,
);
