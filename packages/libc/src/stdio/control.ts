import type { Address } from "@pase/emulator";
import { ErrnoError, type GuestThread, isErrno, SEEK_CUR, SEEK_END, SEEK_SET, type Task } from "@pase/kernel";
import {
  type CType,
  cConstants,
  cFunction,
  charPointer,
  constPointerTo,
  cVoid,
  int,
  long,
  oneOf,
  pointerTo,
  setsErrno,
  settled,
  size_t,
} from "../declare/index.ts";
import { off_t, off64_t } from "../types/sys-types.ts";
import { flagsOf } from "./buffer.ts";
import { BUFSIZ, bufferingModes, Flag, filePointer, fpos_t, fpos64_t } from "./file.ts";
import { flushAll } from "./opening.ts";
import * as shortcuts from "./shortcuts.generated.ts";
import { Stream } from "./stream.ts";

const onFile = { file: filePointer };

export const feof = cFunction(onFile, int, ({ memory }, { file }) => (flagsOf(memory, file) & Flag.end ? 1 : 0), {
  shortcut: { code: shortcuts.feof },
});

export const ferror = cFunction(onFile, int, ({ memory }, { file }) => (flagsOf(memory, file) & Flag.error ? 1 : 0));

export const clearerr = cFunction(onFile, cVoid, (thread, { file }) =>
  new Stream(thread, file).change(0, Flag.end | Flag.error),
);

export const fileno = cFunction(onFile, setsErrno(int), (thread, { file }) => {
  const { isOpen, descriptor } = new Stream(thread, file);
  if (!isOpen || descriptor < 0) throw new ErrnoError("EBADF");
  return descriptor;
});

export const fflush = cFunction(onFile, setsErrno(int), function* (thread, { file }) {
  const stream = new Stream(thread, file);
  yield* file === 0 ? flushAll(thread, { waits: true }) : stream.locked(stream.flush());
  return 0;
});

export const origins = cConstants({ SEEK_SET, SEEK_CUR, SEEK_END });

function* seek(thread: GuestThread, file: Address, offset: number, whence: number): Task<number> {
  if (whence !== SEEK_SET && whence !== SEEK_CUR && whence !== SEEK_END) throw new ErrnoError("EINVAL");
  const stream = new Stream(thread, file);
  yield* stream.locked(stream.seek(offset, whence));
  return 0;
}

function tell(thread: GuestThread, file: Address, type: CType<number>): number {
  const position = new Stream(thread, file).tell();
  if (position >= 2 ** (8 * type.size(thread.memory.bits) - 1)) throw new ErrnoError("EOVERFLOW");
  return position;
}

const seeker = (offset: CType<number>) =>
  cFunction({ ...onFile, offset, whence: oneOf(int, origins) }, setsErrno(int), (thread, { file, offset, whence }) =>
    seek(thread, file, offset, whence),
  );

const teller = (offset: CType<number>) =>
  cFunction(onFile, setsErrno(offset), (thread, { file }) => tell(thread, file, offset));

const positionSetter = (type: CType<number>) =>
  cFunction({ ...onFile, position: constPointerTo(type) }, setsErrno(int), (thread, { file, position }) =>
    seek(thread, file, type.load(thread.memory, position), SEEK_SET),
  );

const positionGetter = (type: CType<number>) =>
  cFunction({ ...onFile, position: pointerTo(type) }, setsErrno(int), (thread, { file, position }) => {
    type.store(thread.memory, position, tell(thread, file, type));
    return 0;
  });

export const fseek = seeker(long);
export const fseeko = seeker(off_t);
export const fseeko64 = seeker(off64_t);
export const ftell = teller(long);
export const ftello = teller(off_t);
export const ftello64 = teller(off64_t);
export const fsetpos = positionSetter(fpos_t);
export const fsetpos64 = positionSetter(fpos64_t);
export const fgetpos = positionGetter(fpos_t);
export const fgetpos64 = positionGetter(fpos64_t);

/** For a function with no result, which can tell of a failure only through errno. */
function* onlyErrno(thread: GuestThread, outcome: number | Task<number>): Task<void> {
  try {
    yield* settled(outcome);
  } catch (error) {
    if (!isErrno(error)) throw error;
    thread.errno = error.errno;
  }
}

export const rewind = cFunction(onFile, cVoid, function* (thread, { file }) {
  yield* onlyErrno(thread, seek(thread, file, 0, SEEK_SET));
  new Stream(thread, file).change(0, Flag.end | Flag.error);
});

const { _IOFBF, _IOLBF, _IONBF } = bufferingModes.values;

export const setvbuf = cFunction(
  { ...onFile, buffer: charPointer, mode: oneOf(int, bufferingModes), size: size_t },
  setsErrno(int),
  function* (thread, { file, mode, size }) {
    if (mode !== _IOFBF && mode !== _IOLBF && mode !== _IONBF) throw new ErrnoError("EINVAL");
    const stream = new Stream(thread, file);
    return (yield* stream.locked(stream.setBuffering(mode, size))) ? 0 : -1;
  },
  { note: "The stream gets a buffer of the size asked for, but not the caller's own, as C allows." },
);

export const setbuffer = cFunction({ ...onFile, buffer: charPointer, size: size_t }, cVoid, (thread, args) =>
  onlyErrno(thread, setvbuf.body(thread, { ...args, mode: args.buffer === 0 ? _IONBF : _IOFBF })),
);

export const setbuf = cFunction({ ...onFile, buffer: charPointer }, cVoid, (thread, args) =>
  setbuffer.body(thread, { ...args, size: BUFSIZ }),
);

export const setlinebuf = cFunction(onFile, cVoid, (thread, { file }) =>
  onlyErrno(thread, setvbuf.body(thread, { file, buffer: 0, mode: _IOLBF, size: BUFSIZ })),
);

export const clearerr_unlocked = clearerr;
export const feof_unlocked = feof;
export const ferror_unlocked = ferror;
export const fflush_unlocked = fflush;
export const fileno_unlocked = fileno;
