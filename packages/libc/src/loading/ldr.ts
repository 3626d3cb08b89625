/** AIX's own interface to the loader, which is older than `dlopen`. */
import type { Address } from "@pase/emulator";
import {
  alignUp,
  type ByteString,
  ErrnoError,
  encodeUtf8,
  type GuestThread,
  type Image,
  isErrno,
  LinkError,
  type Local,
  type Module,
  type Thread,
} from "@pase/kernel";
import {
  cConstants,
  cFunction,
  charArray,
  cSource,
  cString,
  cStruct,
  cUnion,
  flagsOf,
  int,
  long,
  oneOf,
  optionalString,
  orErrno,
  uint,
  ulong,
  voidPointer,
  writeString,
} from "../declare/index.ts";
import { closeLibrary, currentLibraryPath, openLibrary } from "./opening.ts";

export const loadFlags = cConstants({ L_LIBPATH_EXEC: 0x2, L_NOAUTODEFER: 0x4, L_LOADMEMBER: 0x100 });
export const queries = cConstants({ L_GETMESSAGES: 1, L_GETINFO: 2, L_GETLIBPATH: 3 });
export const loadErrors = cConstants({
  L_ERROR_TOOMANY: 1,
  L_ERROR_NOLIB: 2,
  L_ERROR_UNDEF: 3,
  L_ERROR_RLDBAD: 4,
  L_ERROR_FORMAT: 5,
  L_ERROR_ERRNO: 6,
  L_ERROR_MEMBER: 7,
  L_ERROR_TYPE: 8,
  L_ERROR_ALIGN: 9,
});
const { L_LIBPATH_EXEC, L_NOAUTODEFER } = loadFlags.values;
const { L_GETMESSAGES, L_GETINFO, L_GETLIBPATH } = queries.values;
const { L_ERROR_NOLIB, L_ERROR_UNDEF } = loadErrors.values;

/** How many times `load` has loaded each module, less the times that `unload` has undone it. */
const LOADS: Local<Image, Map<Module, number>> = { create: () => new Map(), fork: (loads) => new Map(loads) };

/** Why the thread's last `load` failed. Each begins with one of the L_ERROR numbers. */
const MESSAGES: Local<Thread, { lines: ByteString[] }> = { create: () => ({ lines: [] }) };

function messagesFor(error: ErrnoError): ByteString[] {
  const missing = error instanceof LinkError ? error.missingSymbols : [];
  if (missing.length > 0) return missing.map((name) => `${L_ERROR_UNDEF} ${encodeUtf8(name)}`);
  return [`${L_ERROR_NOLIB} ${encodeUtf8(error.message)}`];
}

/** What `load` gives for one of the system's libraries, which have no module. */
const systemData = (image: Image): Address => image.symbolAddress("errno");

export const load = cFunction(
  { name: cString, flags: flagsOf(uint, loadFlags), libraryPath: optionalString },
  orErrno(voidPointer),
  function* (thread, { name, flags, libraryPath }) {
    const { image } = thread;
    const own =
      libraryPath === undefined ? currentLibraryPath(image) : libraryPath.split(":").map((folder) => folder || ".");
    const folders = flags & L_LIBPATH_EXEC ? [...image.modules.searchPath, ...own] : own;
    const messages = thread.local(MESSAGES);
    messages.lines = [];
    try {
      const options = { folders, mayNameMember: true, isGlobal: true, bindsLate: !(flags & L_NOAUTODEFER) };
      const module = yield* openLibrary(thread, name, options);
      if (module === undefined) return systemData(image);
      const loads = image.local(LOADS);
      loads.set(module, (loads.get(module) ?? 0) + 1);
      return module.entry ?? module.data.address;
    } catch (error) {
      if (isErrno(error)) messages.lines = messagesFor(error);
      throw error;
    }
  },
  { note: "The numbers of its flags are the project's choice, so a member may be named without L_LOADMEMBER." },
);

export const loadAndInit = load;

function moduleAt({ image }: GuestThread, address: Address): Module {
  const module = image.modules.owning(address);
  if (module === undefined) throw new ErrnoError("EINVAL");
  return module;
}

export const unload = cFunction({ address: voidPointer }, orErrno(int), function* (thread, { address }) {
  if (address === systemData(thread.image)) return 0;
  const module = moduleAt(thread, address);
  const loads = thread.image.local(LOADS);
  const count = loads.get(module);
  if (count === undefined) throw new ErrnoError("EINVAL");
  if (count > 1) loads.set(module, count - 1);
  else loads.delete(module);
  yield* closeLibrary(thread, module);
  return 0;
});

export const terminateAndUnload = unload;

export const loadbind = cFunction(
  { flags: int, exporter: voidPointer, importer: voidPointer },
  orErrno(int),
  (thread, { exporter, importer }) => {
    thread.image.modules.bindDeferred(moduleAt(thread, importer), moduleAt(thread, exporter));
    return 0;
  },
);

const moduleFields = {
  _file: cUnion("union __ld_info_file", { _ldinfo_fd: int, _core_offset: long }),
  ldinfo_textorg: voidPointer,
  ldinfo_textsize: ulong,
  ldinfo_dataorg: voidPointer,
  ldinfo_datasize: ulong,
  ldinfo_filename: charArray(2),
};

export const ld_info = cStruct(
  "struct ld_info",
  { ldinfo_next: uint, ...moduleFields },
  { ldinfo_next: uint, ldinfo_flags: uint, ...moduleFields },
);

export const fileMacro = cSource("#define ldinfo_fd _file._ldinfo_fd");

/** An answer's size, and how to put it in a buffer that has room for it. */
interface Answer {
  readonly size: number;
  write(buffer: Address): void;
}

/** One record for each module, which ends in its path and its member's name. */
function moduleList({ image, memory, bits }: GuestThread): Answer {
  const namesAt = ld_info.offsetOf("ldinfo_filename", bits);
  const records = image.modules.all.map((module) => {
    const names = `${module.source.path}\0${encodeUtf8(module.source.member)}`;
    return { module, names, size: alignUp(namesAt + names.length + 1, memory.pointerSize) };
  });
  const write = (buffer: Address): void => {
    let at = buffer;
    for (const [index, { module, names, size }] of records.entries()) {
      const { origin, text, data } = module;
      ld_info.store(memory, at, {
        ldinfo_next: index + 1 < records.length ? size : 0,
        _file: { _ldinfo_fd: -1 },
        ldinfo_textorg: origin,
        ldinfo_textsize: text.address + text.size - origin,
        ldinfo_dataorg: data.address,
        ldinfo_datasize: data.size,
      });
      writeString(memory, at + namesAt, names);
      at += size;
    }
  };
  return { size: records.reduce((sum, { size }) => sum + size, 0), write };
}

/** Pointers that end in NULL, and after them the strings. */
function messageList(thread: GuestThread): Answer {
  const { memory } = thread;
  const { lines } = thread.local(MESSAGES);
  const pointers = (lines.length + 1) * memory.pointerSize;
  const write = (buffer: Address): void => {
    let at = buffer + pointers;
    memory.fill(buffer, 0, pointers);
    for (const [index, line] of lines.entries()) {
      memory.setPointer(buffer + index * memory.pointerSize, at);
      writeString(memory, at, line);
      at += line.length + 1;
    }
  };
  return { size: lines.reduce((sum, line) => sum + line.length + 1, pointers), write };
}

function searchPath({ image, memory }: GuestThread): Answer {
  const text = image.modules.searchPath.join(":");
  return { size: text.length + 1, write: (buffer) => writeString(memory, buffer, text) };
}

const ANSWERS: Record<number, ((thread: GuestThread) => Answer) | undefined> = {
  [L_GETMESSAGES]: messageList,
  [L_GETINFO]: moduleList,
  [L_GETLIBPATH]: searchPath,
};

export const loadquery = cFunction(
  { query: oneOf(int, queries), buffer: voidPointer, size: uint },
  orErrno(int),
  (thread, { query, buffer, size }) => {
    const answer = ANSWERS[query]?.(thread);
    if (answer === undefined) throw new ErrnoError("EINVAL");
    if (answer.size > size) throw new ErrnoError("ENOMEM");
    answer.write(buffer);
    return 0;
  },
  { partial: "It has no L_GETXINFO, and L_GETINFO leaves out the system's libraries, which are not files here." },
);
